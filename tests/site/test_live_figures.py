"""Work each live figure as a reader would, and compare what it shows with ccalib."""

import os
import re
from urllib.parse import urlparse

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy.linalg import fractional_matrix_power

import ccalib
from ccalib import textbook
from ccalib.course import experiment
from tests.site.reader import DESKTOP, PAGES, PHONE, Reader, direction, parse, shown

BILL, BODY = ["bill_length_mm", "bill_depth_mm"], ["flipper_length_mm", "body_mass_g"]


@pytest.fixture
def visit(browser, site_url):
    pages, errors = [], []

    def visit(name, base=site_url, **options):
        page = browser.new_page(**options)
        page.on("pageerror", lambda error: errors.append(error.stack))
        pages.append(page)
        page.goto(f"{base}/{PAGES.get(name, name)}")
        return page

    yield visit
    for page in pages:
        page.close()
    assert not [stack for stack in errors if "/_static/live/" in stack]


@pytest.fixture(params=[("mouse", "light"), ("touch", "dark"), ("keyboard", "light")], ids="-".join)
def read(request, visit):
    hand, mode = request.param

    def read(name):
        page = visit(name, color_scheme=mode, **(PHONE if hand == "touch" else DESKTOP))
        expect(page.locator("html")).to_have_attribute("data-theme", mode)
        # Typesetting moves the figure, which would spoil a drag.
        page.evaluate("async () => { await MathJax.startup.promise; await document.fonts.ready; }")
        return Reader(page, name, hand)

    return read


@pytest.fixture(scope="module")
def birds():
    rows = ccalib.datasets.penguins()[BILL + BODY].dropna()
    return (rows - rows.mean()) / rows.std()


def test_turning_the_dials_changes_the_scatter_and_its_correlation(read, birds):
    reader, seen = read("live-turn"), []
    for theta, phi in [(-20, 70), (100, 10)]:
        reader.turn("θ", theta)
        reader.turn("φ", phi)
        u = birds[BILL] @ direction(reader.setting("θ"))
        v = birds[BODY] @ direction(reader.setting("φ"))
        seen.append(reader.value("r"))
        assert seen[-1] == shown(u.corr(v), 3)
        expected = np.column_stack([u / u.std(), v / v.std()])
        assert reader.points("Scatter", ".cloud") == pytest.approx(expected, abs=0.002)
    assert reader.value("record") >= seen[0] > seen[1]

    fit = ccalib.cca(birds, x=BILL, y=BODY)
    expect(reader.widget).not_to_contain_text("maximum")
    reader.press("button", "Show the best directions")
    assert reader.value("rho") == shown(fit.correlations[1], 3)
    assert reader.value("r") == pytest.approx(fit.correlations[1], abs=0.001)
    for name, symbol, side in [("theta", "θ", fit.x), ("phi", "φ", fit.y)]:
        best = np.degrees(np.arctan2(*side.coefficients[1][::-1]))
        assert reader.value(name) == reader.setting(symbol) == shown(best, 0)


def test_whitening_and_rotating_turn_the_cross_correlations_into_the_canonical_ones(read, birds):
    reader, fit = read("live-whitening"), ccalib.cca(birds, x=BILL, y=BODY)
    standardized = [birds[names].to_numpy() for names in (BILL, BODY)]
    whitened = [z @ fractional_matrix_power(np.corrcoef(z.T), -0.5) for z in standardized]
    rotated = [side.scores(birds).to_numpy() for side in (fit.x, fit.y)]

    def check(sets):
        R = np.corrcoef(np.hstack(sets).T)
        cross = np.array([[reader.value(f"cross-{i}{j}") for j in (0, 1)] for i in (0, 1)])
        assert cross == shown(R[:2, 2:], 3)
        assert [reader.value("within-x"), reader.value("within-y")] == shown([R[0, 1], R[2, 3]], 3)
        for plot, rows in zip(("bill", "body"), sets, strict=True):
            assert reader.points(plot, ".cloud") == pytest.approx(rows, abs=0.002)
            ellipse = reader.points(plot, ".curve")
            distances = (ellipse * np.linalg.solve(np.cov(rows.T), ellipse.T).T).sum(axis=1) ** 0.5
            assert distances == pytest.approx(2, abs=0.01)
        return cross

    check(standardized)
    reader.press("button", "Whitened")
    expect(reader.slider("Stage")).to_have_attribute("aria-valuetext", "whitened")
    check(whitened)
    reader.slide("Stage", 100)
    assert check(rotated) == shown(np.diag(fit.correlations), 3)
    expect(reader.widget.get_by_role("button", pressed=True)).to_have_text("Turned")
    largest = np.sort(np.argsort(rotated[1][:, 0])[-60:])
    assert reader.points("bill", ".marked") == pytest.approx(rotated[0][largest], abs=0.002)


def test_the_bias_agrees_with_a_fresh_simulation(read):
    reader, theirs, ours = read("live-bias"), 400, 4000
    expect(reader.widget).to_contain_text("Simulated")

    def check(rho, n, p):
        assert (reader.setting("Cases"), reader.setting("Variables")) == (n, p)
        fresh = ccalib.Population.with_correlations([rho], p, p).fits(n, ours, rng=7)
        first, spread = fresh.correlations[:, 0], np.sqrt(1 / theirs + 1 / ours)
        error = 4 * first.std() * spread + 0.005
        assert reader.value("mean") == pytest.approx(first.mean(), abs=error)
        assert reader.value("bias") == pytest.approx(first.mean() - rho, abs=error)
        for end, level in [("low", 0.05), ("high", 0.95)]:
            levels = level + np.array([-4, 4]) * np.sqrt(level * (1 - level)) * spread
            least, most = np.quantile(first, levels.clip(0, 1))
            assert least - 0.005 <= reader.value(end) <= most + 0.005
        assert reader.points("Histogram", ".truth")[:, 0] == shown(rho, 3)
        assert reader.points("Histogram", ".curve")[:, 0] == shown(reader.value("mean"), 2)
        expect(reader.widget.get_by_role("status")).not_to_contain_text("forces")

    check(0.5, 50, 5)
    reader.press("radio", "0")
    reader.slide("Cases", 5)
    reader.slide("Variables", 4)
    check(0, 100, 10)
    reader.slide("Cases", 2)
    assert reader.setting("Cases") == 2 * reader.setting("Variables")
    assert reader.value("mean") == 1
    expect(reader.widget.get_by_role("status")).to_contain_text("forces a correlation of 1")


def test_ridge_draws_the_same_samples_together(read):
    reader, population = read("live-ridge"), experiment.ridge_population()
    a = population.truth.x.standardized_coefficients[1].to_numpy()
    expect(reader.widget).to_contain_text("Simulated")

    def simulate(k, seed):
        found = population.fits(50, experiment.OUR_SAMPLES, seed, ridge=k).x[:, :, 0]
        found = np.where(found @ a[:, None] > 0, found, -found)
        return found, (np.linalg.norm(found - a, axis=1) / np.linalg.norm(a)) ** 2

    for position, k in [(6, 0.1), (13, 1), (0, 0)]:
        reader.slide("Ridge constant", position)
        assert reader.setting("Ridge constant") == k
        found, errors = simulate(k, experiment.SEED)
        assert reader.value("error") == shown(errors.mean(), 2)
        assert reader.points("Estimated", ".cloud") == pytest.approx(found[:300, 3:], abs=0.001)
        fresh = simulate(k, 7)[1]
        error = 4 * fresh.std() * np.sqrt(2 / len(fresh)) + 0.005
        assert reader.value("error") == pytest.approx(fresh.mean(), abs=error)
    assert reader.points("Estimated", ".curve")[0] == shown(a[3:], 3)


def test_ridge_harms_the_pair_along_the_short_axis(read):
    reader, population = read("live-ridge"), experiment.ridge_population()
    a = population.truth.x.standardized_coefficients[5].to_numpy()
    reader.press("radio", "last")
    classical = reader.value("error")
    reader.slide("Ridge constant", 13)
    found = population.fits(50, experiment.OUR_SAMPLES, 7, ridge=1).x[:, :, 4]
    mean = np.where(found @ a[:, None] > 0, found, -found).mean(axis=0)
    assert reader.value("bias") == pytest.approx(((mean - a) ** 2).sum() / (a @ a), abs=0.015)
    assert reader.value("error") >= reader.value("bias") > classical


def anomaly_squares(years):
    """The heights' mean squares about the early summers' climatology, from raw sums of products."""
    summers = ccalib.datasets.heights_by_summer()

    def products(years):
        pooled = sum(summers[year] for year in years)
        mean = np.append(pooled.mean, 1)
        return np.pad(pooled.cov, (0, 1)) * (1 - 1 / pooled.n) + np.outer(mean, mean)

    early = products(range(2000, 2005))
    remove = np.vstack([np.eye(60), -np.linalg.solve(early[60:, 60:], early[60:, :60])])
    return remove.T @ products(years) @ remove


def test_the_map_shows_where_the_pairs_beat_damped_persistence(read):
    reader, names = read("live-map"), list(ccalib.datasets.stations().index)
    fitted, later = map(anomaly_squares, (range(2000, 2005), range(2005, 2010)))
    rho, A, B = textbook.cca(fitted, 30)
    discs = reader.widget.locator(".station")

    def errors(G, M):
        return np.diag(G.T @ M[:30, :30] @ G - 2 * G.T @ M[:30, 30:] + M[30:, 30:])

    def check(r, M):
        ours = errors(A[:r].T * rho[:r] @ B[:r] @ fitted[30:, 30:], M)
        rival = errors(np.diag(np.diag(fitted, 30) / np.diag(fitted)[:30]), M)
        gains = 100 * (rival - ours) / np.diag(M)[30:]
        on_map = reader.widget.locator(".on-station").all_text_contents()
        assert [parse(text) for text in on_map] == shown(gains, 0)
        in_table = reader.widget.locator("details td").all_text_contents()
        assert [parse(text) for text in in_table] == shown(gains, 1)
        assert reader.value("error") == shown(ours.mean() ** 0.5, 1)
        assert reader.value("rival") == shown(rival.mean() ** 0.5, 1)
        assert reader.value("wins") == (gains > 0).sum()
        return reader.value("wins"), discs.evaluate_all("all => all.map(d => d.style.stroke)")

    few_win, losing = check(3, later)
    reader.slide("Pairs kept", 11)
    check(12, later)
    reader.press("radio", "the fitted summers")
    many_win, winning = check(12, fitted)
    assert (few_win, many_win) == (0, 30)
    assert set(losing).isdisjoint(winning)

    assert discs.all_text_contents() == names
    pixels = discs.evaluate_all("all => all.map(d => [d.cx.baseVal.value, -d.cy.baseVal.value])")
    places = ccalib.datasets.stations().loc[names, ["lon", "lat"]].to_numpy()
    assert np.diag(np.corrcoef(np.transpose(pixels), places.T), 2) == pytest.approx(1)


def test_the_pair_sinks_into_the_bulk_and_more_cases_bring_it_back(read):
    reader = read("live-threshold")
    reader.slide("Variables", 2)
    reader.slide("True correlation", 4)
    assert reader.value("threshold") > reader.setting("True correlation") == 0.2
    assert reader.value("angle-limit") == 90
    assert reader.value("angle") > 60

    reader.slide("True correlation", 8)
    reader.slide("Cases", 2)
    r, c1, c2 = 0.4**2, 50 / 2499, 100 / 2499
    alpha, beta = 1 / c1 - 1, 1 / c2 - 1
    root = r * (1 - c1 + c1 / r) * (1 - c2 + c2 / r)
    sine = (1 - r) * alpha * (beta * r + 1) / ((alpha * beta * r - 1) * (alpha * r + 1))
    assert reader.value("threshold") == shown((alpha * beta) ** -0.25, 2)
    assert reader.value("first-limit") == shown(np.sqrt(root), 2)
    assert reader.value("angle-limit") == shown(np.degrees(np.arcsin(np.sqrt(sine))), 0)
    assert reader.value("angle") == pytest.approx(reader.value("angle-limit"), abs=10)
    fresh = ccalib.Population.with_correlations([0.4], 50, 100).fits(2500, 30, rng=0).roots
    assert reader.value("first") == pytest.approx(fresh[:, 0].mean(), abs=4 * fresh[:, 0].std())
    x, density = reader.points("Histogram", ".curve").T
    assert np.trapezoid(density, x) == pytest.approx(1, abs=0.01)
    assert np.trapezoid(x * density, x) == pytest.approx(fresh[:, 1:].mean(), abs=0.005)


def test_one_far_case_makes_a_pair(read):
    reader = read("live-outlier")
    if reader.hand == "keyboard":
        reader.slide("Its X₁", 19)
        reader.slide("Its Y₁", 5)
    else:
        reader.move("Simulated cases", (7, -7))
    cloud = np.random.default_rng(18).standard_normal((39, 4))
    cloud = np.sqrt(38) * np.linalg.qr(cloud - cloud.mean(axis=0)).Q
    rows = np.vstack([cloud, [7, 0, -7, 0]])
    fit = ccalib.cca(rows[:, :2], rows[:, 2:], screen=False)
    assert reader.value("rho") == shown(fit.correlations[1], 2)
    assert reader.value("rao") == shown(fit.sequential_tests().p_value[1], 3)
    assert reader.value("robust") > 0.05 > reader.value("rao")


@pytest.mark.parametrize("name", PAGES)
def test_the_static_picture_stands_in_without_javascript(visit, name):
    figure = visit(name, java_script_enabled=False).locator(f"#{name}")
    expect(figure.locator("img")).to_be_visible()
    expect(figure.locator("img")).not_to_have_js_property("naturalWidth", 0)
    expect(figure.locator(".live")).to_have_count(0)


@pytest.mark.parametrize("name", PAGES)
def test_the_widget_replaces_the_picture_on_screen_even_from_a_file(visit, pytestconfig, name):
    site = pytestconfig.rootpath / os.environ.get("CCA_SITE", "_build/html")
    page = visit(name, base=site.as_uri())
    widget, picture = page.locator(f"#{name} .live"), page.locator(f"#{name} img")
    expect(widget.get_by_role("status")).to_be_visible()
    expect(page.locator(f"#{name} figcaption")).to_be_visible()
    expect(picture).to_be_hidden()
    page.emulate_media(media="print")
    expect(picture).to_be_visible()
    expect(widget).to_be_hidden()


def test_the_picture_stays_if_the_widget_cannot_start(browser, site_url):
    with browser.new_page() as page:
        page.route("**/live/plot.js*", lambda route: route.abort())
        page.goto(f"{site_url}/{PAGES['live-turn']}")
        expect(page.locator("#live-turn img")).to_be_visible()
        expect(page.locator(".live")).to_have_count(0)


@pytest.mark.parametrize("name", PAGES)
def test_the_widget_fits_when_the_window_narrows(visit, name):
    page = visit(name, **DESKTOP)
    page.set_viewport_size({"width": 320, "height": 700})
    fits = """widget => {
        const marks = widget.querySelectorAll('text, input, button, .frame, .dots, .live-matrix');
        const {left, right} = widget.getBoundingClientRect();
        const boxes = [...marks].map(mark => mark.getBoundingClientRect());
        return right <= 320 && boxes.every(box => box.left >= left && box.right <= right);
    }"""
    page.wait_for_function(fits, arg=page.query_selector(f"#{name} .live"), timeout=5000)


def test_the_sets_keep_their_colours_and_lighten_in_dark_mode(visit):
    page = visit("live-turn", color_scheme="light")

    def colours():
        knobs = page.locator(".live-dial .solid")
        fills = knobs.evaluate_all("all => all.map(knob => getComputedStyle(knob).fill)")
        return np.array([re.findall(r"\d+", fill) for fill in fills], dtype=int)

    light = colours()
    sets = [ccalib.plots.X_COLOUR, ccalib.plots.Y_COLOUR]
    assert [f"#{bytes(rgb).hex().upper()}" for rgb in light.tolist()] == sets
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    assert (colours() > light).all()


def test_a_page_loads_only_the_files_of_its_own_figures(visit):
    def loaded(name):
        urls = visit(name).evaluate("performance.getEntriesByType('resource').map(e => e.name)")
        return {urlparse(url).path.split("/")[-1] for url in urls if "/_static/live/" in url}

    assert loaded("live-map") == {"live.css", "widget.js", "plot.js", "map.js"}
    assert loaded("book/index.html") == set()

"""Each detector fails on a page that is broken in its own way, and passes a sound one."""

import shutil

import pytest

from tests.site.conftest import SITE
from tests.site.inspection import inspect, visit

TEMPLATE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>Trial</title>
<link rel="icon" href="data:,"><article><p id="here">Text.</p>{}</article></html>"""
MATHJAX = '<script defer src="mathjax/tex-chtml.js"></script>'
STRICT = '<script>MathJax = {tex: {packages: {"[-]": ["noundefined"]}}}</script>'
WIDE = '<p style="width: 900px">Wide.</p>'
SOUND = rf"""{MATHJAX}<span class="math">\(x^2\)</span> <code>$HOME</code>
<p><a href="#here">Here</a></p><p><a href="other.html#here">There</a></p>
<p><a href="rows.csv" download>Rows</a></p><img src="dot.svg" alt="A dot.">
<div style="overflow-x: auto" tabindex="0">{WIDE}</div>"""
BROKEN = {
    "logged error": ("console error", "<script>console.error('no')</script>"),
    "exception": ("console error", "<script>missing()</script>"),
    "missing image": ("console error", '<img src="gone.png" alt="A dot.">'),
    "no MathJax": ("maths", r'<span class="math">\(x\)</span>'),
    "bad TeX": ("maths", MATHJAX + r'<span class="math">\(x^1^2\)</span>'),
    "unknown macro": ("maths", MATHJAX + r'<span class="math">\(\nosuch\)</span>'),
    "unknown macro, strictly": ("maths", STRICT + MATHJAX + r'<p class="math">\(\nosuch\)</p>'),
    "dollars": ("raw markup", "<p>Let $x$ be.</p>"),
    "role": ("raw markup", "<p>See {numref}<code>fig</code>.</p>"),
    "fence": ("raw markup", "<p>:::</p>"),
    "NumPy scalar": ("raw markup", "<p>It is np.float64(0.5).</p>"),
    "missing page": ("broken link", '<a href="gone.html">Gone</a>'),
    "missing anchor here": ("broken link", '<a href="#gone">Gone</a>'),
    "missing anchor there": ("broken link", '<a href="other.html#gone">Gone</a>'),
    "missing download": ("broken link", '<a href="gone.ipynb" download>Gone</a>'),
    "wide page": ("overflow", '<div style="width: 900px">Wide.</div>'),
    "clipped": ("overflow", f'<div style="overflow-x: hidden">{WIDE}</div>'),
    "wide when unfolded": ("overflow", f"<details><summary>More</summary>{WIDE}</details>"),
    "empty alt": ("alt text", '<img src="dot.svg" alt="">'),
    "file name as alt": ("alt text", '<img src="dot.svg" alt="_images/dot.svg">'),
    "unlabelled control": ("accessibility", '<input type="range">'),
    "pale": ("accessibility", '<p style="color: #ccc">Pale.</p>'),
    "dim in the dark": ("accessibility", "<style>[data-theme=dark] p {background: #222}</style>"),
}


@pytest.fixture(scope="module")
def publish(serve, site_url, tmp_path_factory):
    folder = tmp_path_factory.mktemp("trials")
    shutil.copytree(SITE / "_static/mathjax", folder / "mathjax")
    (folder / "other.html").write_text(TEMPLATE.format(""))
    (folder / "rows.csv").write_text("x\n1\n")
    (folder / "dot.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'
    )
    base = serve(folder)

    def write(content):
        (folder / "trial.html").write_text(TEMPLATE.format(content))
        return base, "trial.html"

    return write


def test_a_sound_page_passes(browser, publish):
    assert inspect(browser, *publish(SOUND), "phone") == []


@pytest.mark.parametrize(("kind", "content"), BROKEN.values(), ids=BROKEN)
def test_a_broken_page_is_caught(browser, publish, kind, content):
    assert {found for found, _ in inspect(browser, *publish(content), "phone")} == {kind}


@pytest.mark.parametrize(("screen", "kinds"), [("desktop", {"overflow"}), ("phone", set())])
def test_a_formula_may_scroll_only_on_a_phone(browser, publish, screen, kinds):
    scrolling = "<style>mjx-container { overflow-x: auto }</style>"
    formula = rf'{MATHJAX}{scrolling}<div class="math">\[{"x + " * 90}x\]</div>'
    assert {kind for kind, _ in inspect(browser, *publish(formula), screen)} == kinds


def test_a_request_to_another_site_is_recorded_and_blocked(browser, publish, serve, tmp_path):
    (tmp_path / "library.js").write_text("window.arrived = true")
    script = f"{serve(tmp_path)}/library.js"  # a second server of our own stands for a CDN
    with visit(browser, *publish(f'<script src="{script}"></script>')) as (page, faults):
        assert ("outside request", script) in faults
        assert page.evaluate("window.arrived") is None

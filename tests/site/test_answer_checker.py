"""The page's checker gives the notebook's verdicts, and reads what people type."""

import json
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from bs4 import BeautifulSoup

from tests.site.conftest import SITE
from tests.site.test_slides import CHAPTERS

ROOT = Path(__file__).parents[2]
KEYS = runpy.run_path(str(ROOT / "book/_ext/cca_notebooks/keys.py"))
JUDGE = """async ([key, symbols, trials]) => {
  const questions = await Checker.decode(key);
  return trials.map(({name, typed}) =>
    Checker.judge(questions.find(q => q.name === name), typed, symbols[name]).verdict);
}"""
p, q = sp.symbols("p q", integer=True)
r, w, rho1, rho_k = sp.symbols("r w rho_1 rho_k")
S, C, c = sp.MatrixSymbol("Sigma", p, p), sp.MatrixSymbol("C", p, q), sp.MatrixSymbol("c", p, 1)
LOADINGS = pd.Series([0.91, -0.42, 0.17], ["read", "write", "maths (2)"])


@pytest.fixture(scope="module")
def checker(browser):
    with browser.new_page() as page:
        for name in ("mathjs/math", "compare", "evaluate", "checker"):
            page.add_script_tag(path=ROOT / f"book/_static/answers/{name}.js")
        yield page


def disagreements(checker, key, symbols, trials):
    verdicts = checker.evaluate(JUDGE, [key, symbols, trials])
    return [(t, v) for t, v in zip(trials, verdicts, strict=True) if t["verdict"] != v]


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_page_and_notebook_agree_on_every_key_of_the_book(checker, site_url, chapter):
    """The build put these answers to course.check, in the chapter's own kernel."""
    page = CHAPTERS[chapter]
    recorded = json.loads((SITE.parent / "answer-trials.json").read_text("utf-8"))[page]
    html = BeautifulSoup((SITE / f"{page}.html").read_text("utf-8"), "html.parser")
    forms = {form["data-exercise"]: form for form in html.select(".answer-form")}
    assert forms.keys() == recorded.keys()
    for label, form in forms.items():
        symbols = {b["data-name"]: json.loads(b["data-symbols"]) for b in form.select(".answer")}
        for name in symbols:
            due = {t["verdict"].partition(".")[0] for t in recorded[label] if t["name"] == name}
            assert due == {"right", "wrong", "not attempted"}
        assert disagreements(checker, form["data-key"], symbols, recorded[label]) == []


def asked(value, by_hand=False, **options):
    block = KEYS["Block"](by_hand, globals(), ["r", "w", "rho1", "rho_k", "S", "C", "c"])
    block.ask("x", value, "the answer", **options)
    return block, KEYS["encode"](block.questions), {"x": block.boxes[0]["symbols"]}


@pytest.mark.parametrize("up_to", KEYS["FREEDOMS"], ids=str)
@pytest.mark.parametrize(
    "shapes", [[()], [(3,)], [(2, 2)], [(3, 2)], [(2,), (2, 2), (2, 2)]], ids=str
)
def test_they_agree_on_kinds_of_key_that_the_book_may_come_to_have(checker, shapes, up_to):
    rng = np.random.default_rng(0)
    for options in [{}, {"by_hand": True}, {"within": 0.02}] * 4:
        parts = [rng.normal(size=shape) * 10.0 ** rng.integers(-1, 2) for shape in shapes]
        block, key, symbols = asked(tuple(parts) if parts[1:] else parts[0], up_to=up_to, **options)
        assert disagreements(checker, key, symbols, KEYS["_trials"](block)) == []


def verdicts(checker, value, texts, **options):
    _, key, symbols = asked(value, **options)
    trials = [{"name": "x", "typed": [text]} for text in texts]
    return dict(zip(texts, checker.evaluate(JUDGE, [key, symbols, trials]), strict=True))


@pytest.mark.parametrize(
    ("value", "texts"),
    [
        (
            0.6,
            ["3/5", "0,6", ".6", " 0.60 ", "60%", "6e-1", "rho = 0.6", "[0.6]", "Rational(3, 5)"],
        ),
        (-(2**-0.5), ["-sqrt(2)/2", "−√2/2", "-0,707", "-2**-0.5", "-np.sqrt(0,5)", "-cos(pi/4)"]),
        (
            [0.6, -0.2],
            ["0.6, -0.2", "0.6 -0.2", "0,6; -0,2", "0,6 -0,2", "0,6, -0,2", "(3/5, -1/5)"],
        ),
        ([3, 1], ["3,1", "3 1", "[3. 1.]", "array([3, 1])", "[3; 1]", "{3, 1}", "3, 1,"]),
        ([0.6, 0.4], ["(0.6, 0.4)'", "(3/5, 2/5)′"]),
        ([0.6, -0.6, 0.5, -0.5], ["±0.6, ±0.5", "x = ±0,6, ± 1/2", "{±3/5, ±sqrt(0.25)}"]),
        ([[0.81, 0], [0, 0.36]], ["diag(0.81, 0.36)", "np.diag([0.9, 0.6])^2"]),
        (1.9, ["1.9°", "1,9 °"]),
        (1 - rho_k**2, ["1 − ρₖ²", "1 - rho_k^2"]),
        (S * S.T, ["ΣΣ'", "SΣ′"]),
        (LOADINGS, ["write -0.42 maths (2) 0.17 read 0.91 dtype: float64", "0.91 −0.42 0.17"]),
        ([[1.5, 2], [3, -4]], ["1.5, 2; 3, -4", "1,5 2; 3 -4", "[[1.5 2.] [ 3. -4.]]"]),
        ([[1.5, 2], [3, -4]], ["sp.Matrix([[3/2, 2], [3, -4]])", "[3, 4; 6, -8]/2"]),
        (
            2 * r / (1 + w),
            ["2*r/(1+w)", "2r/(w + 1)", "r/(0,5 + w/2)", "r(2)·(1+w)^-1", "2 r/(1 + w)"],
        ),
        (1 - rho1**2, ["1 - rho1^2", "1 − ρ₁²", "(1-rho_1)(1+rho_1)", "1 -rho1**2"]),
        (S.I * C, ["S^-1*C", "inv(S) C", "S.I @ C", "(C' S'^-1)'", "Sigma**-1*C"]),
        (c.T * S * c, ["c'S c", "c.T*S*c", "tr(S c c')"]),
        (S * c - r * c, ["S c = r c", "(S - r*eye(p))*c = 0"]),
    ],
)
def test_any_usual_way_to_type_a_right_answer_passes(checker, value, texts):
    assert verdicts(checker, value, texts) == dict.fromkeys(texts, "right")


def test_a_unit_is_not_taken_for_a_wrong_answer(checker):
    (verdict,) = verdicts(checker, 583.2, ["583 g"]).values()
    assert verdict == "unreadable. Give only numbers, without g."


def test_a_root_of_a_matrix_can_be_typed(checker):
    texts = ["S^(-1/2) S^(-1/2)", "inv(sqrt(S))^2"]
    assert verdicts(checker, S.I, texts, symmetric=[S]) == dict.fromkeys(texts, "right")


def test_what_is_not_arithmetic_or_would_not_end_is_refused(checker):
    texts = [
        *["1:1e12", "1e9!", "eye(1e6)", "zeros(1e5, 1e5)", "[1,1;1,0]^1e15"],
        *[
            "(" * 500 + "1" + ")" * 500,
            "1+" * 5000 + "1",
            "[" + "1," * 400 + "1]*[" + "1," * 400 + "1]'",
        ],
        *["import({a: 1})", 'evaluate("1")', "sqrt.constructor", '"0.6"', "true", "0.6 +", "[]"],
        "<img src=x onerror=alert(1)>",
        "inv([1, 1; 1, 1])",
    ]
    said = verdicts(checker, 0.6, texts)
    assert {text: v for text, v in said.items() if not v.startswith("unreadable. ")} == {}
    said = verdicts(
        checker, 0.6, ["9^9^9^9", "1/0", "sqrt(-1)", "constructor", "f(x) = f(x)", "-" * 1990 + "1"]
    )
    assert all(verdict.startswith(("wrong. ", "unreadable. ")) for verdict in said.values())

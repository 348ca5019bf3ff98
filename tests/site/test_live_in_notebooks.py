"""Each live figure moves in its notebook's output too."""

import nbformat
import pytest
from playwright.sync_api import expect

from tests.site.conftest import SITE
from tests.site.reader import PAGES


@pytest.mark.parametrize("name", PAGES)
def test_the_output_of_a_live_cell_answers_its_slider(browser, site_url, monkeypatch, name):
    chapter = PAGES[name].rpartition("/")[2].removesuffix(".html")
    (path,) = (SITE / "notebooks/student").glob(f"[0-9][0-9]-{chapter}.ipynb")
    (cell,) = (c for c in nbformat.read(path, 4).cells if "live" in c.metadata.get("tags", []))
    shown = {}
    monkeypatch.setattr("IPython.display.display", lambda bundle, raw: shown.update(bundle))
    exec(cell.source, {})
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.set_content(shown["text/html"])
        widget = page.frame_locator("iframe").locator(".live")
        before = widget.get_by_role("status").inner_text()
        for slider in widget.get_by_role("slider").all():
            slider.press("Home" if slider.input_value() == slider.get_attribute("max") else "End")
        expect(widget.get_by_role("status")).not_to_have_text(before, use_inner_text=True)
        fits = "f => Math.abs(f.offsetHeight - f.contentDocument.body.offsetHeight) < 10"
        page.wait_for_function(fits, arg=page.query_selector("iframe"))

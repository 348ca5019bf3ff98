"""A reader who works a live figure, and reads its numbers off the screen."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

PAGES = {
    "live-turn": "book/theory/two-sets.html",
    "live-whitening": "book/theory/lagrangian.html",
    "live-bias": "book/theory/sample.html",
    "live-ridge": "book/inference/ridge.html",
    "live-map": "book/prediction/heights-500mb.html",
    "live-threshold": "book/further/many-variables.html",
    "live-outlier": "book/further/real-data.html",
}
DESKTOP = {"viewport": {"width": 1280, "height": 900}}
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
THUMB = 16  # the width of Chromium's slider thumb, in pixels


def parse(text):
    return float(text.replace("−", "-").removesuffix("°"))


def shown(value, digits):
    """Equal to a number that was printed to so many decimals."""
    return pytest.approx(value, abs=0.52 * 10**-digits)


def direction(degrees):
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


class Reader:
    """Works a figure with only a mouse, only a finger, or only a keyboard."""

    def __init__(self, page, name, hand):
        self.page, self.hand = page, hand
        self.widget = page.locator(f"#{name} .live")

    def value(self, name):
        return parse(self.widget.locator(f'[data-value="{name}"]').text_content())

    def slider(self, name):
        return self.widget.get_by_role("slider", name=name)

    def setting(self, name):
        return parse(self.slider(name).get_attribute("aria-valuetext"))

    def box(self, element):
        element.evaluate("e => e.scrollIntoView({block: 'center', behavior: 'instant'})")
        return element.bounding_box()

    def drag(self, start, end):
        path = np.linspace(start, end, 8).tolist()
        if self.hand == "mouse":
            self.page.mouse.move(*start)
            self.page.mouse.down()
            self.page.mouse.move(*end, steps=len(path))
            self.page.mouse.up()
            return
        screen = self.page.context.new_cdp_session(self.page)
        for i, (x, y) in enumerate(path):
            touch = {"type": "touchMove" if i else "touchStart", "touchPoints": [{"x": x, "y": y}]}
            screen.send("Input.dispatchTouchEvent", touch)
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def slide(self, name, position):
        """Move a slider to a position, counted from 0."""
        slider = self.slider(name)
        now, last = int(slider.input_value()), int(slider.get_attribute("max"))
        if self.hand == "keyboard":
            slider.focus()
            for _ in range(abs(position - now)):
                self.page.keyboard.press("ArrowRight" if position > now else "ArrowLeft")
        else:
            box = self.box(slider)
            left, step = box["x"] + THUMB / 2, (box["width"] - THUMB) / last
            self.drag(*((left + i * step, box["y"] + box["height"] / 2) for i in (now, position)))
        expect(slider).to_have_value(str(position))

    def turn(self, name, degrees):
        if self.hand == "keyboard":
            return self.slide(name, degrees + 180)
        dial = self.widget.locator(".live-dial", has=self.page.get_by_role("slider", name=name))
        face, knob = self.box(dial.locator(".face")), dial.locator(".solid").bounding_box()
        centre, start = (
            np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])
            for box in (face, knob)
        )
        self.drag(start, centre + face["width"] / 2 * direction(-degrees))
        assert self.setting(name) == pytest.approx(degrees, abs=1)
        return None

    def press(self, role, name):
        control = self.widget.get_by_role(role, name=name, exact=True)
        if self.hand == "keyboard":
            control.press("Space")
        elif self.hand == "touch":
            control.tap()
        else:
            control.click()

    def move(self, plot, place):
        """Drag a plot's handle to a place that is given in data units."""
        svg = self.widget.get_by_role("img", name=plot)
        self.box(svg)
        on_screen = "(s, [x, y]) => new DOMPoint(x, y).matrixTransform(s.getScreenCTM()).toJSON()"
        target = [
            (at - shift) / slope for at, (slope, shift) in zip(place, _scales(svg), strict=True)
        ]
        end, handle = svg.evaluate(on_screen, target), svg.locator(".handle").bounding_box()
        start = (handle["x"] + handle["width"] / 2, handle["y"] + handle["height"] / 2)
        self.drag(start, (end["x"], end["y"]))

    def points(self, plot, mark):
        """The vertices of a mark in data units."""
        svg = self.widget.get_by_role("img", name=plot)
        path = svg.locator(mark).get_attribute("d")
        pixels = np.array(re.findall(r"[ML](-?[\d.]+),(-?[\d.]+)", path), dtype=float)
        return np.column_stack(list(map(np.polyval, _scales(svg), pixels.T)))


def _scales(svg):
    """For each axis, the line from pixels to data units, read off the plot's own tick labels."""
    for axis, selector in [("x", ".tick:not(.end)"), ("y", ".tick.end")]:
        ticks = svg.locator(selector).all()
        places = [float(tick.get_attribute(axis)) for tick in ticks]
        yield np.polyfit(places, [parse(tick.text_content()) for tick in ticks], 1)

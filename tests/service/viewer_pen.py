"""Draws on the viewer's plan as a user does, in the plan's own coordinates."""

import numpy as np

from tests.service.viewer_browser import press


class Pen:
    """It holds while the sheet is neither moved nor fitted. It finds its scale from the cursor's fields."""

    def __init__(self, page, snap=0.5):
        self.page = page
        in_hand = page.inner_text("#tools [aria-pressed=true]")
        press(page, "Load")
        page.get_by_label("Snap").fill("0")
        box = page.locator("#sheet").bounding_box()
        self._pixels = np.array([[box["x"] + 2, box["y"] + 2], [box["x"] + 22, box["y"] + 22]]).round()
        self._places = np.array([self._place_of(pixel) for pixel in self._pixels])
        page.get_by_label("Snap").fill(str(snap))
        press(page, in_hand)

    def pixel(self, point):
        scale = np.diff(self._pixels, axis=0)[0] / np.diff(self._places, axis=0)[0]
        return (self._pixels[0] + (np.array(point) - self._places[0]) * scale).tolist()

    def click(self, *points):
        for point in points:
            self.page.mouse.click(*self.pixel(point))

    def use(self, tool, *points):
        press(self.page, tool)
        self.click(*points)

    def hold(self, start, end):
        self.page.mouse.move(*self.pixel(start))
        self.page.mouse.down()
        self.move(end)

    def move(self, to):
        self.page.mouse.move(*self.pixel(to), steps=2)

    def drag(self, start, end):
        self.hold(start, end)
        self.page.mouse.up()

    def value(self, label):
        return self.page.locator("#inspector").get_by_label(label, exact=True)

    def type(self, label, value):
        self.value(label).fill(str(value))
        self.value(label).press("Enter")

    def _place_of(self, pixel):
        self.page.mouse.move(*pixel.tolist())
        return [float(self.value(axis).input_value()) for axis in "XY"]

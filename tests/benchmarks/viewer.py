"""The time from a change in the viewer to its picture, beside the solve: `python -m tests.benchmarks.viewer`.

A picture counts from its first WebGL call, so the time that software takes to fill its pixels is left out.
"""

import argparse
from statistics import median

from playwright.sync_api import sync_playwright

from tests.live_service import running_service
from tests.service.viewer_browser import CHROMIUM, FLAGS, field, press, settled, visiting
from tests.service.viewer_pen import Pen

GOAL_MS = 100
WATCH = """() => {
    let solving = 0, isNew = false;
    const parse = JSON.parse;
    JSON.parse = (text) => {
        const data = parse(text), stats = (data?.result ?? data)?.stats;
        if (stats) [solving, isNew] = [solving + 1000 * stats.seconds, true];
        return data;
    };
    const context = document.querySelector("#stage canvas").getContext("webgl2");
    const clear = context.clear.bind(context);
    context.clear = (mask) => {
        if (isNew) pictures.push({ waited: performance.now() - changed, solving });
        isNew = false;
        clear(mask);
    };
    const begin = () => ([window.pictures, window.changed, solving] = [[], performance.now(), 0]);
    for (const name of ["input", "pointermove", "pointerup"]) addEventListener(name, begin, true);
    begin();
}"""
FINISH_PAINTING = """async () => {
    for (const _ of [0, 1]) await new Promise(requestAnimationFrame);
    const context = document.querySelector("#stage canvas").getContext("webgl2");
    context.readPixels(0, 0, 1, 1, context.RGBA, context.UNSIGNED_BYTE, new Uint8Array(4));
}"""


def pictures_after(page, change, is_dragging=False):
    page.evaluate(FINISH_PAINTING)
    page.wait_for_timeout(500)
    change()
    if not is_dragging:
        settled(page)
    page.wait_for_function("() => pictures.length")
    page.evaluate(FINISH_PAINTING)
    return page.evaluate("pictures")


def row(name, pictures):
    waited, solving = (median(picture[key] for picture in pictures) for key in ("waited", "solving"))
    beyond = median(picture["waited"] - picture["solving"] for picture in pictures)
    print(f"{name:<34}{waited:>8.0f}{solving:>9.0f}{beyond:>8.0f}  {'ok' if beyond <= GOAL_MS else 'OVER'}")


def typed(page, example, name, values):
    """No value comes twice, or the service would answer from its cache."""
    page.select_option("#example", example)
    settled(page)
    target = field(page, name)
    runs = [pictures_after(page, lambda value=value: target.fill(f"{value:.3f}")) for value in values]
    row(f"{example}: first picture", [pictures[0] for pictures in runs])
    row(f"{example}: final picture", [pictures[-1] for pictures in runs])


def dragged(page, repeats):
    page.select_option("#example", "doorways")
    press(page, "Edit the plan")
    settled(page)
    pen = Pen(page, snap=0)
    pen.hold([14, 0], [14.3, 0])
    page.wait_for_timeout(2000)
    places = [pen.pixel([14.3, 0.1 * step]) for step in range(1, repeats + 1)]
    runs = [pictures_after(page, lambda place=place: page.mouse.move(*place), True) for place in places]
    row("doorways: a support, mid-drag", [pictures[0] for pictures in runs])
    row("doorways: on its release", pictures_after(page, page.mouse.up)[-1:])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=9)
    repeats = parser.parse_args().repeats
    steps = [0.05 * step for step in range(1, repeats + 1)]
    with running_service() as service, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        with visiting(browser, f"{service.url}/", webgl=True, size=(1100, 500)) as page:
            settled(page)
            page.evaluate(WATCH)
            print(f"{'Medians, ms':<34}{'waited':>8}{'solving':>9}{'beyond':>8}  (goal: {GOAL_MS} beyond)")
            typed(page, "pavilion", "pressure", [3 + step for step in steps])
            typed(page, "brick-pavilion", "rise", [5 + step for step in steps])
            dragged(page, repeats)
        browser.close()

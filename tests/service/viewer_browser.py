"""A real Chromium for the viewer's tests, and a way to ask what it drew."""

import io
import json
import os
import shutil
from base64 import b64decode, b64encode
from contextlib import contextmanager

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright

CHROMIUM = os.environ.get("LIERNE_CHROMIUM") or shutil.which("chromium")
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="no chromium on PATH, and LIERNE_CHROMIUM is unset")

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--enable-unsafe-swiftshader",
]
WITHOUT_WEBGL = """
    const getContext = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind, options) {
        return kind.startsWith("webgl") ? null : getContext.call(this, kind, options);
    };
"""
MARKUP = "</script><!--<img src=x onerror=\"document.title='run'\"> & {style} \u2028é"
# Only keeps a broken test from hanging.
PATIENCE = 120_000
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def browser():
    """Not kept longer: while Playwright runs, no other test can start an event loop."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def visiting(browser, url, webgl=False, size=(1100, 560), **options):
    """The page at `url`, which must raise no error, break no policy, and ask nothing of any other place."""
    home = url.partition("#")[0]
    faults, requests = [], []
    with browser.new_context(
        viewport={"width": size[0], "height": size[1]}, reduced_motion="reduce", **options
    ) as context:
        context.set_default_timeout(PATIENCE)
        if not webgl:
            context.add_init_script(WITHOUT_WEBGL)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(url)
        yield page
    assert faults == []
    assert requests[0].startswith(home)
    assert [asked for asked in requests if not asked.startswith((home, "data:", "blob:"))] == []


def canvas_pixels(page):
    """RGBA of the drawing alone, after the frame that is due."""
    address = page.evaluate(
        """async () => {
            for (const _ of [0, 1]) await new Promise(requestAnimationFrame);
            return document.querySelector("#stage canvas").toDataURL();
        }"""
    )
    return np.array(Image.open(io.BytesIO(b64decode(address.partition(",")[2]))).convert("RGBA"), dtype=int)


def members_in(pixels):
    """The force ramp runs from ochre through red to purple, and nothing else in a drawing does."""
    red, green, blue, alpha = pixels.transpose(2, 0, 1)
    is_purple = (red - green > 15) & (blue - green > 35)
    return (alpha > 200) & ((red - green > 35) | is_purple) & ~faults_in(pixels)


def faults_in(pixels):
    red, green, blue, alpha = pixels.transpose(2, 0, 1)
    return (alpha > 200) & (red > 150) & (green < 36) & (blue < 36)


def extent(mask):
    """Width and height of what is marked, in pixels."""
    rows, columns = np.nonzero(mask)
    return np.ptp(columns) + 1, np.ptp(rows) + 1


def figure(page, name, section=None):
    """The number that the report gives under `name`."""
    within = (
        page.locator("#report section", has=page.get_by_role("heading", name=section)) if section else page
    )
    text = within.locator(f"dt:text-is('{name}') + dd").first.inner_text()
    return float(text.split()[0].replace(",", "").rstrip("%"))


def headline(page):
    """The figures that lead the report, in their order, each as its name, its number and its unit."""
    rows = [row.inner_text().splitlines() for row in page.locator(".headline div").all()]
    return [(name, float(text.split()[0].replace(",", "")), text.split()[1]) for name, text, *_ in rows]


def settled(page, state="done"):
    """Waits for the served page to stop working, which it must do in `state`."""
    body = page.wait_for_selector("body[data-state]:not([data-state=working])")
    assert body.get_attribute("data-state") == state, page.inner_text("#fault")


def field(page, name, form="controls"):
    """With its group unfolded."""
    found = page.locator(f"#{form} [name='{name}']")
    found.evaluate("field => field.closest('details')?.setAttribute('open', '')")
    return found


def press(page, button):
    page.get_by_role("button", name=button, exact=True).click()


def problem_of(page):
    return json.loads(downloaded(page, "Save problem")[1])


def drop(page, name, content):
    """Drops a file on the page, as from a file manager. `content` is bytes, or data to write as JSON."""
    data = content if isinstance(content, bytes) else json.dumps(content).encode()
    page.evaluate(
        """([name, bytes]) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([Uint8Array.from(atob(bytes), (c) => c.charCodeAt(0))], name));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        [name, b64encode(data).decode()],
    )


def downloaded(page, button):
    """The name and the bytes of the file that `button` gives."""
    with page.expect_download() as started:
        press(page, button)
    return started.value.suggested_filename, started.value.path().read_bytes()


def look_at(page, view):
    press(page, view)
    return canvas_pixels(page)

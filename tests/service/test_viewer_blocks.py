"""Blocks in the saved page and in the served one."""

import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

import lierne
from lierne.formats.writing import FORMATS, save
from tests.service.test_viewer_design import WINDOW, address
from tests.service.test_viewer_saved import changed
from tests.service.viewer_browser import (
    MARKUP,
    canvas_pixels,
    downloaded,
    field,
    figure,
    look_at,
    needs_chromium,
    problem_of,
    settled,
    visiting,
)

pytestmark = needs_chromium

OF_BLOCKS = [name for name, kind in FORMATS.items() if kind.needs == "blocks"]
PLAN = [[0, 0], [6, 0], [6, 6], [0, 6]]
UNCUT = {
    "boundary": PLAN,
    "supports": [{"point": corner} for corner in PLAN],
    "shell": {"thickness": 0.15, "unit_weight": 23},
    "layout": {"divisions": 8},
    "rise": 2,
}
CUT = UNCUT | {"shell": UNCUT["shell"] | {"blocks": {"size": 0.8}}}


@pytest.fixture(scope="module")
def vault():
    return lierne.solve(CUT | {"cases": [{"name": "snow", "live": 0.5}]})


@pytest.fixture
def opened(browser, tmp_path, vault):
    def open_with(webgl=False, **keys):
        save(changed(vault, blocks=vault.blocks.to_dict() | keys), tmp_path / "vault.html")
        return visiting(browser, (tmp_path / "vault.html").as_uri(), webgl, (900, 600))

    return open_with


def alarm_in(pixels):
    """However it is shaded."""
    red, green, blue, alpha = pixels.transpose(2, 0, 1)
    return (alpha > 200) & (red > 100) & (red > 3 * np.maximum(green, blue))


@pytest.mark.parametrize("webgl", [False, True])
def test_the_block_that_moves_is_red_in_its_case_and_tells_its_name(opened, vault, webgl):
    blocks = vault.blocks
    crown = len(blocks.names) - 1
    with opened(webgl, checks=[{"name": "snow", "verdict": "falls", "moving": [crown]}]) as page:
        for layer in ("Supports", "Reactions"):
            page.get_by_label(layer).uncheck()
        pixels = look_at(page, "Plan")
        rows, columns = np.nonzero(alarm_in(pixels))
        share = shapely.multipoints(blocks.meshes[crown].vertices).convex_hull.area / 36
        assert len(rows) / (pixels[..., 3] > 200).sum() == pytest.approx(share, rel=0.25)
        assert ((pixels[..., :3].max(axis=2) < 130) & (pixels[..., 3] > 200)).sum() > 1000, "no joints show"

        page.mouse.move(int(columns.mean()), int(rows.mean()))
        stock = " × ".join(f"{length:.3g}" for length in blocks.stocks[crown])
        tip = f"Block {blocks.names[crown]}: {blocks.masses[crown]:.3g} kg\nStock {stock} m"
        assert page.locator(".tip").text_content() == tip

        page.get_by_label("Show").select_option("blocks")
        assert not alarm_in(canvas_pixels(page)).any()


def test_the_report_gives_the_blocks_figures_and_the_assumptions_once(opened, vault):
    blocks = vault.blocks
    with opened() as page:
        assert page.get_by_label("Show").input_value() == "blocks"
        assert (figure(page, "Blocks"), figure(page, "Courses")) == (len(blocks.names), blocks.courses[-1])
        heaviest = blocks.names[np.argmax(blocks.masses)]
        assert figure(page, f"Heaviest, {heaviest}") == pytest.approx(max(blocks.masses), abs=0.5)
        assert figure(page, "Friction given") == 0.6
        assert figure(page, "Friction needed") == pytest.approx(blocks.friction_needed)
        assert page.inner_text("#report").count("not a guarantee") == 1
        assert page.inner_text(".governing").startswith("Stands.")
        assert page.inner_text(".governing").endswith("The blocks stand too.")
        expect(page.locator(".alarm:visible")).to_have_count(0)


def test_an_overstressed_shell_is_not_said_to_stand(browser, tmp_path, vault):
    save(changed(vault, shell=vault.shell.to_dict() | {"stress": 1e4}), tmp_path / "vault.html")
    with visiting(browser, (tmp_path / "vault.html").as_uri()) as page:
        assert page.inner_text(".governing.alarm").startswith("Overstressed.")
        assert page.inner_text("#stage .alarm") == "Overstressed"
        assert "Stands" not in page.inner_text("#report")


@pytest.mark.parametrize(
    ("keys", "alarm", "loads"),
    [
        ({"verdict": "falls", "moving": [20], "friction_needed": None}, "Blocks fall", "the problem's loads"),
        (
            {"checks": [{"name": MARKUP, "verdict": "not_verified", "moving": []}]},
            "Blocks not verified",
            MARKUP,
        ),
    ],
    ids=["falls", "not verified"],
)
def test_blocks_that_do_not_stand_lead_though_the_shell_stands(opened, keys, alarm, loads):
    with opened(**keys) as page:
        assert page.locator("#report > :first-child").text_content() == f"{alarm} under {loads}."
        assert page.inner_text("#stage .alarm") == alarm
        assert "Stands" not in page.inner_text("#report")
        assert page.locator("#report img").count() == 0


def test_a_size_cuts_the_shell_and_drafts_leave_the_blocks_out(browser, service):
    with visiting(browser, address(service, UNCUT), size=WINDOW) as page:
        settled(page)
        size, friction = field(page, "shell.blocks.size"), field(page, "shell.blocks.friction")
        expect(friction).to_be_hidden()
        size.fill("0.01")
        expect(size).to_have_attribute("aria-invalid", "true")
        expect(page.locator("#fault")).to_contain_text("Give a size from")
        size.fill("0.8")
        friction.fill("0.7")
        field(page, "shell.blocks.centring_spacing").fill("1.5")
        settled(page)
        assert problem_of(page)["shell"]["blocks"] == {"size": 0.8, "friction": 0.7, "centring_spacing": 1.5}
        assert figure(page, "Friction given") == 0.7
        expect(page.locator(".governing")).to_contain_text("The blocks stand under their own loads. Other")
        for name in OF_BLOCKS:
            page.select_option("#format", name)
            assert downloaded(page, "Download")[0] == f"room-vault{FORMATS[name].extension}"

        slider = page.get_by_label("Rise, by slider").bounding_box()
        page.mouse.move(slider["x"] + 0.55 * slider["width"], slider["y"] + slider["height"] / 2)
        with page.expect_request("**/v1/solve") as asked:
            page.mouse.down()
        assert asked.value.post_data_json["shell"] == UNCUT["shell"]
        expect(page.get_by_role("heading", name="Blocks")).to_have_count(0)
        page.mouse.up()
        settled(page)
        assert page.get_by_label("Show").input_value() == "blocks"

        size.fill("")
        settled(page)
        assert problem_of(page)["shell"] == UNCUT["shell"]
        hidden = {each.get_attribute("value") for each in page.locator("#format [hidden]").all()}
        assert hidden == {name for name, kind in FORMATS.items() if kind.needs}
        assert page.input_value("#format") == "3dm"
        expect(page.get_by_role("heading", name="Blocks")).to_have_count(0)

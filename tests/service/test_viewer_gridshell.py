"""A gridshell in the saved page and in the served one."""

import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

from lierne.formats.writing import FORMATS, save
from tests.framed_vaults import CORNERS, of_steel, of_timber_on_ties, on_corners
from tests.service.test_viewer_design import WINDOW, address
from tests.service.test_viewer_saved import changed
from tests.service.viewer_browser import (
    MARKUP,
    canvas_pixels,
    downloaded,
    field,
    figure,
    headline,
    look_at,
    members_in,
    needs_chromium,
    press,
    problem_of,
    settled,
    visiting,
)

pytestmark = needs_chromium

OWN_MATERIAL = {
    "name": MARKUP,
    "density": 2700,
    "elastic_modulus": 70000,
    "shear_modulus": 26000,
    "strength": 200,
    "sections": [{"diameter": 0.12, "wall": 0.005}],
}


@pytest.fixture
def opened(browser, tmp_path):
    def open_with(vault, webgl=False):
        save(vault, tmp_path / "vault.html")
        return visiting(browser, (tmp_path / "vault.html").as_uri(), webgl, (1100, 700))

    return open_with


def test_the_report_gives_the_frames_figures_and_none_of_the_networks(opened):
    vault = of_steel()
    frame = vault.gridshell
    masses = {"triangles": frame.mass, "quads": 2 * frame.mass, "network": None}
    renamed = {"masses": masses, "buckled_under": MARKUP}
    with opened(changed(vault, gridshell=frame.to_dict() | renamed)) as page:
        assert page.inner_text("#report > :first-child").startswith("Sized for its own loads and for snow.")
        assert headline(page)[:3] == [
            ("Deepest section", pytest.approx(1000 * max(each.diameter for each in frame.sections)), "mm"),
            ("Mass", pytest.approx(frame.mass, rel=1e-3), "kg"),
            ("Thrust", pytest.approx(max(each.thrust for each in vault.envelope.footings), rel=5e-3), "kN"),
        ]
        assert f"{frame.mass_per_area:.3g} kg/m²" in page.inner_text(".headline")
        for name, value in {
            "Embodied carbon": frame.carbon,
            "Buckling factor": frame.buckling_factor,
            "Utilisation": frame.utilisation,
            "Deflection": 1000 * frame.deflection,
        }.items():
            assert figure(page, name) == pytest.approx(value, rel=0.01)
        report = page.inner_text("#report")
        assert report.count("a first sizing, not a code check") == 1
        assert "+100%" in report and "no sections do" in report
        assert f"{vault.envelope.footings[0].thrust:.3g}\nsnow" in report
        assert not any(word in report for word in ("Load path", "Volume", "optimal", "Price"))
        names = {f"Ø{1000 * each.diameter:.4g} × {1000 * each.wall:.4g} mm" for each in frame.sections}
        assert set(page.locator(".legend .key").all_inner_texts()) == names
        assert all(name in report for name in names)

        straight = look_at(page, "Elevation")
        page.get_by_label("Buckled").check()
        assert (members_in(canvas_pixels(page)) != members_in(straight)).sum() > 1000
        assert MARKUP in page.locator(".legend").text_content() and page.locator(".legend img").count() == 0


@pytest.mark.parametrize("webgl", [False, True])
def test_rectangles_are_drawn_at_their_size_and_turn(opened, webgl):
    vault = of_timber_on_ties()
    frame = vault.gridshell
    shadows = []
    for ends, section in zip(np.array(frame.nodes)[frame.members], frame.sections, strict=True):
        across = np.cross(section.up, ends[1] - ends[0])
        across *= section.width / np.linalg.norm(across)
        rim = [(a * across + b * section.depth * np.array(section.up)) / 2 for a in (-1, 1) for b in (-1, 1)]
        shadows.append(shapely.multipoints((ends[:, None] + rim).reshape(-1, 3)).convex_hull)
    covered = shapely.union_all(shadows)
    with opened(vault, webgl) as page:
        page.get_by_label("Show").select_option("utilisation")
        assert page.inner_text(".legend").startswith("Utilisation")
        for layer in ("Supports", "Panes"):
            page.get_by_label(layer).uncheck()
        drawn = members_in(look_at(page, "Plan"))
        rows, columns = np.nonzero(drawn)
        share = drawn.sum() / np.ptp(rows) / np.ptp(columns)
        # Without WebGL every face is outlined, which adds a pixel to its width.
        assert share == pytest.approx(covered.area / covered.envelope.area, rel=0.2)
        page.mouse.move(int(columns.mean()), int(rows.mean()))
        assert " mm\n1.6 m long, utilisation 0." in page.locator(".tip").text_content()


def test_a_shell_becomes_a_gridshell_and_comes_back_as_it_was(browser, service):
    shell = {
        "boundary": CORNERS,
        "supports": [{"point": corner, "max_thrust": 900} for corner in CORNERS],
        "shell": {"thickness": 0.15, "unit_weight": 23},
        "material": {"density": 2300, "carbon_factor": 0.1},
        "layout": {"divisions": 6},
    }
    with visiting(browser, address(service, shell), size=WINDOW) as page:
        settled(page)
        field(page, "kind").select_option("gridshell")
        field(page, "gridshell.cell").fill("2")
        field(page, "gridshell.pattern").select_option("triangles")
        settled(page)
        assert problem_of(page)["gridshell"] == {"material": "steel", "cell": 2, "pattern": "triangles"}
        assert figure(page, "Embodied carbon") == pytest.approx(2.5 * figure(page, "Mass"), rel=0.001)
        expect(page.locator(".governing")).to_contain_text("Sized for its own loads only. Other loads")
        expect(page.locator("#unlimited-thrust")).to_be_visible()
        assert "left out, since" not in page.inner_text("#report")
        for name in ("saf", "members"):
            page.select_option("#format", name)
            assert downloaded(page, "Download")[0] == f"room-vault{FORMATS[name].extension}"

        field(page, "kind").select_option("shell")
        settled(page)
        assert shell.items() <= problem_of(page).items()
        assert page.input_value("#format") == "3dm"
        field(page, "kind").select_option("ribs")
        field(page, "self_weight.thickness").fill("")
        settled(page)
        assert page.inner_text("#report").count("ignores buckling") == 1


def test_ones_own_material_survives_edits_and_a_link_and_drafts_are_coarse(browser, service):
    problem = on_corners(material=OWN_MATERIAL, cell=2, pattern="auto") | {"cases": []}
    with visiting(browser, address(service, problem), size=WINDOW) as page:
        settled(page)
        assert page.locator("#own-material").text_content() == MARKUP
        for kind in ("ribs", "gridshell"):
            field(page, "kind").select_option(kind)
        field(page, "gridshell.buckling_factor").fill("3")
        press(page, "Link")
        link = page.input_value("#link-text")
        page.goto("about:blank")
        page.goto(link)
        settled(page)
        assert problem_of(page)["gridshell"] == problem["gridshell"] | {"buckling_factor": 3}
        assert MARKUP in page.locator("#report").text_content() and page.locator("#report img").count() == 0

        press(page, "Keep")
        press(page, "Variants (1)")
        expect(page.locator(".variants")).to_contain_text("Buckling factor")
        expect(page.locator(".variants")).not_to_contain_text("Load path")
        page.keyboard.press("Escape")

        field(page, "gridshell.cell").fill("0.9")
        slider = page.get_by_label("Rise, by slider")
        with page.expect_request("**/v1/solve") as asked:
            slider.hover()
            page.mouse.down()
        draft = asked.value.post_data_json["gridshell"]
        assert draft["cell"] == 1 and draft["pattern"] != "auto"

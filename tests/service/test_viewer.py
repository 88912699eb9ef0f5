"""The served page, used in a real browser against a real service."""

import io
import json

import ezdxf
import numpy as np
import pytest
from playwright.sync_api import expect

from lierne.formats.writing import FORMATS
from tests.holding import HELD_DIVISIONS
from tests.live_service import TOKEN, wait_until
from tests.service.viewer_browser import (
    MARKUP,
    canvas_pixels,
    downloaded,
    drop,
    extent,
    faults_in,
    field,
    figure,
    look_at,
    members_in,
    needs_chromium,
    problem_of,
    settled,
    visiting,
)
from tests.statics import SQUARE, square_on_corners

pytestmark = needs_chromium


@pytest.fixture(scope="module")
def shared_page(browser, service):
    with visiting(browser, f"{service.url}/#token={TOKEN}") as page:
        settled(page)
        yield page


@pytest.fixture
def page(shared_page):
    """With a small square solved."""
    drop(shared_page, "square.json", square_on_corners(4))
    settled(shared_page)
    yield shared_page
    shared_page.unroute_all()


def unfold_studies(page):
    page.locator("details:has(#studies)").evaluate("group => group.open = true")


def test_an_example_is_solved_and_drawn_once_the_token_is_given(browser, service, client):
    with visiting(browser, f"{service.url}/", webgl=True, size=(1100, 500)) as page:
        for token, hint in (("wröng", "Ask whoever"), (TOKEN, "refused")):
            expect(page.locator("#unlock[open]")).to_contain_text(hint)
            page.get_by_label("Token", exact=True).fill(token)
            page.keyboard.press("Enter")
        settled(page)
        assert page.inner_text(".verdict strong") == "A shell:"
        expect(page.locator(".warnings")).to_have_count(0)
        listed = page.locator("#example optgroup option").evaluate_all("all => all.map(each => each.value)")
        assert sorted(listed) == sorted(client.get("/v1/examples").json())
        buildings = page.locator("optgroup[label='Building types'] option").all_inner_texts()
        assert {"Pavilion", "Barrel", "Hall", "Footbridge"} <= set(buildings)
        page.select_option("#example", "square-corners")
        field(page, "layout.divisions").fill("16")
        settled(page)
        assert figure(page, "Load path") == pytest.approx(0.890042, rel=1e-4)
        pixels = canvas_pixels(page)
        assert members_in(pixels).sum() > 5000
        assert min(extent(members_in(pixels))) > 200
        assert len(np.unique(pixels[members_in(pixels)], axis=0)) > 100


def test_the_token_leaves_the_address(page, service):
    assert page.url == f"{service.url}/"


def test_the_form_changes_what_it_names_and_nothing_else(page):
    patch = {"pressure": 2, "region": [[0, 0], [0.5, 0], [0.5, 1], [0, 1]]}
    drop(page, "patch.json", square_on_corners(4, loads=[{"pressure": 1}, patch], corner_angle=25, rise=0.4))
    settled(page)
    field(page, "rise").fill("")
    field(page, "pressure").fill("3")
    field(page, "layout.connectivity").select_option("adjacent")
    page.locator("#slider").press("ArrowRight")
    settled(page)
    layout = {"divisions": 5, "connectivity": "adjacent"}
    wanted = square_on_corners(version=1, loads=[{"pressure": 3}, patch], corner_angle=25, layout=layout)
    assert problem_of(page) == wanted
    assert (figure(page, "Total load"), figure(page, "Nodes")) == (4, 36)
    field(page, "other_loads").uncheck()
    field(page, "layout.spacing").fill("0.5")
    settled(page)
    assert (figure(page, "Total load"), figure(page, "Nodes")) == (3, 9)


def test_a_chosen_rise_and_fewer_members_show_their_price(page, client):
    field(page, "layout.divisions").fill("8")
    field(page, "rise").fill("0.25")
    field(page, "layout.simplify").fill("2")
    settled(page)
    problem = problem_of(page)
    assert problem["layout"]["simplify"] == 0.02
    assert figure(page, "Rise") == pytest.approx(0.25, rel=1e-3)
    prices = {price["control"]: price for price in client.post("/v1/solve", json=problem).json()["prices"]}
    for control, name in (("rise", "Chosen rise"), ("simplify", "Fewer members")):
        material, members = page.locator(f"#report tr:has-text('{name}') td").all_inner_texts()
        assert float(material[:-1]) == pytest.approx(100 * prices[control]["extra_material"], abs=0.06)
        assert members == "{members_before} → {members_after}".format(**prices[control])


def test_self_weight_solid_mass_and_carbon(page):
    values = {"self_weight.unit_weight": 24, "self_weight.thickness": 0.02, "solid.thickness": 0.05}
    for name, value in (values | {"material.density": 2400, "material.carbon_factor": 0.1}).items():
        field(page, name).fill(str(value))
    settled(page)
    area = figure(page, "Volume", "Solid") / 0.05
    assert figure(page, "Total load") == pytest.approx(1 + 24 * 0.02 * area, rel=0.03)
    assert figure(page, "Mass", "Solid") == pytest.approx(2400 * 0.05 * area, rel=1e-3)
    assert figure(page, "Embodied carbon", "Network") == pytest.approx(
        240 * figure(page, "Volume", "Network"), rel=1e-3
    )
    assert figure(page, "Thickness") == 20
    assert figure(page, "Volume", "Webs") == pytest.approx(0.02 * area, rel=0.03)
    expect(page.locator(".layers").get_by_label("Solid")).to_be_checked()
    field(page, "self_weight.unit_weight").fill("")
    settled(page)
    assert figure(page, "Total load") == 1


def test_a_planar_network_has_a_force_diagram(page):
    tab = page.get_by_role("button", name="Force diagram")
    expect(tab).to_be_hidden()
    field(page, "layout.planar").check()
    settled(page)
    assert members_in(look_at(page, "Force diagram")).sum() > 2000
    expect(page.locator(".scale")).to_contain_text("kN")
    field(page, "layout.planar").uncheck()
    settled(page)
    expect(tab).to_be_hidden()
    expect(page.locator(".scale")).not_to_contain_text("kN")


def test_raised_supports_are_drawn_at_their_level(page):
    for support in (1, 2):
        field(page, f"supports.{support}.level").fill("0.3")
    settled(page)
    rows, columns = np.nonzero(members_in(look_at(page, "Elevation")))
    left, right = (rows[abs(columns - end) < 3].max() for end in (columns.min(), columns.max()))
    assert (left - right) / np.ptp(columns) == pytest.approx(0.3, abs=0.03)
    expect(page.locator("#report tbody")).to_contain_text("1, 1, 0.3")


def test_an_impossible_vault_shows_its_points_and_no_result(page):
    drop(page, "three.json", square_on_corners(4, supports=[{"point": corner} for corner in SQUARE[:3]]))
    settled(page, "failed")
    expect(page.get_by_role("alert")).to_contain_text("add supports")
    expect(page.locator("#report")).to_be_empty()
    expect(page.locator("#download")).to_be_disabled()
    pixels = canvas_pixels(page)
    plan_rows, plan_columns = np.nonzero(pixels[..., 3])
    rows, columns = np.nonzero(faults_in(pixels))
    assert len(rows) > 500
    assert rows.mean() < plan_rows.mean() and columns.mean() < plan_columns.mean()  # towards the bare corner


@pytest.mark.parametrize(("name", "typed"), [("stress", "-1"), ("rise", "1e"), ("layout.divisions", "2.5")])
def test_a_bad_value_is_refused_at_its_field(page, name, typed):
    field(page, name).clear()
    field(page, name).press_sequentially(f"{typed}\n")
    settled(page, "failed")
    expect(field(page, name)).to_have_attribute("aria-invalid", "true")
    assert page.locator("#save-problem").is_disabled() == (
        name != "stress"
    )  # only -1 is a number of its kind
    expect(page.locator("#report")).to_be_empty()


def test_half_a_number_is_no_mistake_until_it_is_entered(page):
    rise = field(page, "rise")
    rise.press_sequentially("0")
    settled(page, "waiting")
    expect(page.locator("#fault")).to_be_empty()
    expect(page.locator("#download")).to_be_disabled()
    rise.press_sequentially(".1")
    settled(page)
    assert figure(page, "Rise") == pytest.approx(0.1, rel=1e-3)

    rise.fill("0")
    settled(page, "waiting")
    rise.press("Tab")
    settled(page, "failed")
    assert page.inner_text("#fault p").startswith("Rise: ")
    size = page.viewport_size
    for width in (420, 1100):
        page.set_viewport_size(size | {"width": width})
        tools = [each.bounding_box() for each in page.locator(".views, .over select").all()]
        assert page.locator("#status").bounding_box()["y"] > max(box["y"] + box["height"] for box in tools)
    page.set_viewport_size(size)


def test_progress_is_shown_and_a_cancelled_result_is_not_current(page, client):
    with page.expect_response("**/v1/jobs?*") as started:
        field(page, "layout.divisions").fill(str(HELD_DIVISIONS))
        assert page.locator("#download").is_disabled()
    expect(page.get_by_role("status")).to_contain_text("members")
    page.get_by_role("button", name="Cancel").click()
    wait_until(lambda: client.get(started.value.headers["location"]).json()["state"] == "cancelled")
    expect(page.get_by_role("status")).to_contain_text("out of date")
    expect(page.locator("#report")).to_have_css("opacity", "0.4")
    expect(page.locator("#download")).to_be_disabled()


def test_escape_cancels_and_solve_resumes(page):
    page.route("**/v1/jobs?*", lambda route: None, times=1)  # never answered
    with page.expect_request("**/v1/jobs?*"):
        field(page, "pressure").fill("4")
    page.keyboard.press("Escape")
    settled(page, "cancelled")
    page.get_by_role("button", name="Solve", exact=True).press("Enter")
    settled(page)
    assert figure(page, "Total load") == 4


def test_a_late_answer_does_not_replace_a_newer_one(page):
    held = []
    page.route("**/v1/jobs?*", lambda route: route.continue_() if held else held.append(route))
    field(page, "pressure").fill("5")
    wait_until(lambda: page.evaluate("0") or held)
    field(page, "pressure").fill("7")
    settled(page)
    with page.expect_request(lambda request: request.method == "DELETE"):
        held[0].continue_()
    assert figure(page, "Total load") == 7


def test_a_drawing_is_asked_for_what_it_lacks(page):
    drawing, text = ezdxf.new(units=0), io.StringIO()
    for side, left in ((9000, 0), (4000, 20_000)):
        drawing.modelspace().add_lwpolyline(np.array(SQUARE) * side + [left, 0], close=True)
    drawing.write(text)
    drop(page, "site.dxf", text.getvalue().encode())
    for name, choice in (("plan", "2"), ("supports", "corners")):
        settled(page, "failed")
        expect(field(page, name, "reading")).to_have_attribute("aria-invalid", "true")
        field(page, name, "reading").select_option(choice)
    settled(page, "failed")
    expect(page.get_by_role("alert")).to_contain_text("“Pressure: 1”")
    field(page, "pressure", "reading").fill("2")
    page.keyboard.press("Enter")
    expect(page.locator("#notes")).to_contain_text("“Units: mm”")
    field(page, "units", "reading").select_option("mm")
    settled(page)
    field(page, "layout.divisions").fill("16")
    settled(page)
    assert figure(page, "Load path") == pytest.approx(0.890042 * 2 * 4**3, rel=1e-4)
    field(page, "plan", "reading").select_option("1")
    settled(page)
    assert figure(page, "Load path") == pytest.approx(0.890042 * 2 * 9**3, rel=1e-4)


def test_text_from_a_file_stays_text(page):
    drop(page, f"{MARKUP}.json", square_on_corners(4) | {MARKUP: 1})
    settled(page, "failed")
    assert MARKUP in page.text_content("#fault")
    page.get_by_role("button", name="Back to the design").click()
    settled(page)
    drop(page, f"{MARKUP}.json", square_on_corners(4))
    settled(page)
    assert page.text_content("#example option:checked") == MARKUP
    assert page.locator("img").count() == 1  # the logo


def test_downloads_are_the_services_files(page, client):
    offered = [option.get_attribute("value") for option in page.locator("#format option").all()]
    assert sorted(offered) == sorted(FORMATS)
    page.select_option("#format", "stl")
    page.click("#download")
    expect(page.get_by_role("alert")).to_contain_text("thickness")
    for name in ("obj", "compas"):
        page.select_option("#format", name)
        assert downloaded(page, "Download")[0] == f"square-vault{FORMATS[name].extension}"
    page.route(
        "**/result?*", lambda route: route.continue_(url=f"{client.base_url}/v1/jobs/forgotten/result")
    )
    page.select_option("#format", "csv")
    assert (
        downloaded(page, "Download")[1]
        == client.post("/v1/solve?format=csv", json=square_on_corners(4)).content
    )


def test_studies_come_as_table_and_plot(page):
    unfold_studies(page)
    page.click("#compare")
    rows = json.loads(downloaded(page, "Download (.json)")[1])["rows"]
    shown = page.locator("#study tbody td:nth-child(2)").all_inner_texts()
    found = [row for row in rows if row["load_path"] is not None]
    assert [float(text) for text in shown if text != "–"] == pytest.approx(
        [row["load_path"] for row in found], 1e-4
    )
    widths = np.array([float(bar.get_attribute("width")) for bar in page.locator("#study rect").all()])
    assert widths / widths.min() - 1 == pytest.approx([row["extra_material"] for row in found], abs=1e-6)
    page.keyboard.press("Escape")

    # As if left from an earlier run: the default series would take seconds.
    page.locator("#grids input").evaluate("input => input.value = '12, 16 24'")
    page.click("#converge")
    expect(page.locator("#study tbody th")).to_have_text(["12", "16", "24"])
    expect(page.locator("#study circle")).to_have_count(3)
    assert "an estimate, not a bound" in page.inner_text("#study")
    assert page.locator("#study polyline").count() == 1
    page.get_by_label("Divisions of each grid").fill("4 6 8")
    page.keyboard.press("Enter")
    expect(page.locator("#study tbody th")).to_have_text(["4", "6", "8"])
    assert page.locator("#study polyline").count() == 0  # grids this coarse follow no power law
    page.keyboard.press("Escape")


def test_a_sweep_solves_each_value_and_outlives_a_refusal(page):
    unfold_studies(page)
    page.click("#sweep")
    page.get_by_label("Values", exact=True).fill("0.2, -1 .6")
    page.keyboard.press("Enter")
    expect(page.locator("#study tbody td:nth-child(4)")).to_have_text(["0.2", "–", "0.6"])
    expect(page.locator("#study")).to_contain_text("greater than 0")
    assert page.locator("#study rect").count() == page.locator("#study canvas").count() == 2
    page.keyboard.press("Escape")
    assert "rise" not in problem_of(page)


def test_a_phone_needs_no_sideways_scrolling(page):
    size = page.viewport_size
    page.set_viewport_size({"width": 360, "height": 720})
    widths = page.evaluate("document.documentElement.scrollWidth"), extent(members_in(canvas_pixels(page)))[0]
    page.set_viewport_size(size)
    assert 360 == widths[0] > widths[1] > 100


def test_a_service_that_stops_answering_is_named_and_nothing_is_lost(page):
    page.route("**/v1/**", lambda route: route.abort("connectionrefused"))
    field(page, "pressure").fill("6")
    settled(page, "failed")
    expect(page.get_by_role("alert")).to_contain_text("lierne serve")
    page.unroute_all()
    page.get_by_role("button", name="Try again").click()
    settled(page)
    assert figure(page, "Total load") == 6

"""Designing in the served page: drawing, following, undoing and keeping."""

import base64
import io
import json
import zlib

import ezdxf
import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

from lierne.result import Result
from tests.formats.reading.drawings import as_bytes, new_dxf, sides
from tests.live_service import TOKEN, wait_until
from tests.service.viewer_browser import (
    MARKUP,
    canvas_pixels,
    downloaded,
    drop,
    field,
    figure,
    members_in,
    needs_chromium,
    press,
    problem_of,
    settled,
    visiting,
)
from tests.service.viewer_pen import Pen
from tests.statics import assert_stands

pytestmark = needs_chromium

L_SHAPE = [[0, 0], [12, 0], [12, 5], [6, 5], [6, 10], [0, 10]]
RECTANGLE = [[0, 0], [12, 0], [12, 8], [0, 8]]
ROOM = {
    "boundary": RECTANGLE,
    "supports": [{"point": corner} for corner in RECTANGLE],
    "loads": [{"pressure": 1}],
    "layout": {"divisions": 6},
}
WALLED = ROOM | {"supports": [{"curve": RECTANGLE[:2]}, {"curve": RECTANGLE[2:]}]}
WINDOW = (1200, 640)


def link_to(problem, name="room"):
    packed = zlib.compress(json.dumps({"name": name, "problem": problem}).encode())
    return f"design={base64.urlsafe_b64encode(packed).decode().rstrip('=')}"


def address(service, problem=ROOM):
    return f"{service.url}/#token={TOKEN}&{link_to(problem)}"


@pytest.fixture(scope="module")
def shared_page(browser, service):
    with visiting(browser, address(service), size=WINDOW) as page:
        settled(page)
        press(page, "Edit the plan")
        yield page


@pytest.fixture
def page(shared_page):
    yield shared_page
    shared_page.unroute_all()


def pen_on(page, problem):
    drop(page, "room.json", problem)
    settled(page)
    return Pen(page)


def vault_of(page):
    """The problem and the result that the page hands over, checked against each other and the page."""
    settled(page)
    page.select_option("#format", "json")
    problem = problem_of(page)
    result = Result.model_validate_json(downloaded(page, "Download")[1])
    assert_stands(problem, result)
    assert figure(page, "Load path") == pytest.approx(result.load_path, rel=1e-5)
    assert members_in(canvas_pixels(page)).sum() > 300
    return problem, result


def feet_of(result):
    return sorted(np.round(result.nodes[each.node][:2], 6).tolist() for each in result.supports)


def lowest_over_the_door(result):
    edge = sorted((x, z) for x, y, z in result.nodes if abs(y) < 1e-6)
    return np.interp([2, 4], *np.transpose(edge)).min()


def test_an_l_shaped_plan_from_nothing_to_its_file(browser, service):
    with visiting(browser, address(service), size=WINDOW) as page:
        settled(page)
        press(page, "New")
        settled(page, "waiting")
        expect(field(page, "kind")).to_have_value("shell")
        field(page, "kind").select_option("ribs")
        field(page, "layout.divisions").fill("12")
        pen = Pen(page)
        pen.click(*L_SHAPE, L_SHAPE[0])
        expect(page.get_by_role("status")).to_have_text("Now add supports")

        for placed in (L_SHAPE[:1], L_SHAPE[1:5]):
            pen.click(*placed)
            settled(page, "waiting")
            expect(page.get_by_role("status")).to_have_text("Now support the other corners")
            expect(page.locator(".offending, .fault")).to_have_count(0)
        press(page, "Select")
        settled(page, "failed")
        expect(page.get_by_role("alert")).to_contain_text("add supports")
        marks = [mark.bounding_box() for mark in page.locator("#sheet .offending").all()]
        assert min(np.hypot(*np.subtract([box["x"], box["y"]], pen.pixel([0, 10]))) for box in marks) < 12

        pen.use("Support", [0, 10], [6, 0])
        problem, plain = vault_of(page)
        assert problem["boundary"] == L_SHAPE and plain.stats.grid == "fitted"
        assert feet_of(plain) == sorted([*L_SHAPE, [6, 0]])
        assert lowest_over_the_door(plain) < 2.5
        expect(page.locator("#sheet .offending")).to_have_count(0)

        pen.use("Doorway", [2, 0], [4, 0])
        pen.type("At least", 2.6)
        problem, with_door = vault_of(page)
        assert problem["heights"] == [{"curve": [[2, 0], [4, 0]], "at_least": 2.6}]
        assert lowest_over_the_door(with_door) > 2.6 - 0.012
        expect(page.locator("#report")).to_contain_text("Height limits")

        pen.drag([6, 0], [7.5, 0])
        _, dragged = vault_of(page)
        assert feet_of(dragged) == sorted([*L_SHAPE, [7.5, 0]])
        assert lowest_over_the_door(dragged) > 2.6 - 0.012

        page.keyboard.press("Control+z")
        assert vault_of(page)[1].nodes == with_door.nodes

        page.reload()
        reloaded, result = vault_of(page)
        assert (reloaded, result.nodes) == (problem, with_door.nodes)
        page.select_option("#format", "obj")
        lines = downloaded(page, "Download")[1].decode().splitlines()
        heights = [float(line.split()[3]) for line in lines if line.startswith("v ")]
        assert max(heights) == pytest.approx(with_door.rise, rel=1e-4)

        press(page, "Redo")
        assert vault_of(page)[1].nodes == dragged.nodes


def test_a_plan_with_every_corner_held_gets_its_refusal_at_once(page):
    bulging = [[0, 0], *([x, -np.sin(np.pi * x / 12)] for x in range(1, 12)), *RECTANGLE[1:]]
    drop(page, "room.json", ROOM | {"boundary": bulging, "supports": ROOM["supports"][:2]})
    settled(page, "waiting")
    press(page, "Show where")
    settled(page, "failed")
    press(page, "Support")
    press(page, "On every corner")
    settled(page, "failed")
    expect(page.get_by_role("alert")).to_contain_text("There is no such vault")
    assert page.locator("#sheet .offending").count() > 0


def test_no_wall_is_laid_twice_and_ties_can_take_all_the_thrust(page):
    pen_on(page, WALLED).use("Wall", [6, 0])
    press(page, "All round")
    settled(page)
    assert len(problem_of(page)["supports"]) == 4

    drop(page, "room.json", ROOM)
    settled(page)
    press(page, "Tie")
    press(page, "Ties take all thrust")
    _, result = vault_of(page)
    assert figure(page, "Thrust") == 0
    assert figure(page, "Tension") == pytest.approx(max(result.ties.forces), rel=5e-3)


def test_a_heavier_stone_has_a_greater_mass(page):
    brick = {"shell": {"thickness": 0.1, "unit_weight": 18}, "material": {"density": 1800}}
    drop(page, "room.json", WALLED | brick)
    settled(page)
    field(page, "shell.unit_weight").fill("23")
    settled(page)
    assert figure(page, "Mass") == pytest.approx(23_000 / 9.81 * figure(page, "Volume", "Shell"), rel=1e-3)


def test_a_wall_and_its_level_stay_on_an_edge_that_is_bowed_stretched_and_cut(page):
    pen = pen_on(page, WALLED)
    pen.click([6, 0])
    pen.type("Level", 1)
    pen.drag([6, 0], [6, -1.5])
    settled(page)
    problem = problem_of(page)
    wall = np.array(problem["supports"][0]["curve"])
    # A chord of 12 with a bow of 1.5 has a radius of 12.75.
    assert np.hypot(*(wall[:, :2] - [6, 11.25]).T) == pytest.approx(12.75, abs=1e-5)
    assert wall[:, 2] == pytest.approx(1)
    assert len(wall) > 10

    pen.click([12, 2])
    pen.type("Length", 7)
    pen.drag([0, 0], [0.5, 0.5])
    page.mouse.dblclick(*pen.pixel([3, 7]))
    pen.drag([3, 7], [3, 8])
    problem, _ = vault_of(page)
    outline = shapely.LinearRing(problem["boundary"])
    assert problem["boundary"][-4:] == [[12, 0], [12, 7], [3, 8], [0, 7]]
    assert problem["supports"][1]["curve"] == [[12, 7], [3, 8], [0, 7]]
    assert problem["supports"][0]["curve"][0] == [0.5, 0.5, 1]
    assert outline.buffer(1e-5).contains(shapely.LineString(problem["supports"][0]["curve"]))

    page.keyboard.press("Escape")
    pen.click([3, 8])
    page.keyboard.press("Delete")
    settled(page)
    assert problem_of(page)["boundary"][-3:] == [[12, 0], [12, 7], [0, 7]]


EDIT_AT_RANDOM = """async ([problem, steps]) => {
    const { withBow, withCorner, withShift } = await import("./static/editor/reshape.js");
    const { planEdges } = await import("./static/editor/figures.js");
    const { pointAlong } = await import("./static/geometry.js");
    return steps.map(([kind, which, x, y]) => {
        const edges = planEdges(problem), { path, edge, line } = edges[Math.floor(which * edges.length)];
        const size = Math.hypot(line[0][0] - line.at(-1)[0], line[0][1] - line.at(-1)[1]) / 8;
        if (kind < 0.3) return (problem = withShift(problem, { path, corner: edge }, [x * size, y * size]));
        if (kind < 0.5) return (problem = withShift(problem, { path, edge }, [x * size, y * size]));
        if (kind < 0.85) return (problem = withBow(problem, { path, edge }, x * size));
        return (problem = withCorner(problem, { path, edge }, pointAlong(line, 0.5 + x / 4)));
    });
}"""


def test_whatever_stands_on_the_outline_stays_on_it_through_any_edits(page):
    supports = [{"curve": [[12, 0], [12, 5], [6, 5]]}, {"curve": [[0, 2], [0, 7]]}, {"point": [9, 0]}]
    problem = {"boundary": L_SHAPE, "supports": supports, "heights": [{"curve": [[2, 0], [4, 0]]}]}
    for seed in range(20):
        steps = np.random.default_rng(seed).uniform([0, 0, -1, -1], 1, (8, 4)).tolist()
        for edited in page.evaluate(EDIT_AT_RANDOM, [problem, steps]):
            placed = [
                each.get("curve") or [each["point"]] * 2 for each in edited["supports"] + edited["heights"]
            ]
            outline = shapely.LinearRing(edited["boundary"])
            assert outline.buffer(0.003).contains(shapely.MultiLineString(placed)), (seed, edited)


def test_holes_loads_ties_and_headroom_reach_the_vault(page):
    pen = pen_on(page, ROOM)
    pen.use("Hole", [6, 4], [7, 4])
    pen.use("Patch", [1, 1], [3, 3])
    pen.type("Pressure", 2)
    pen.use("Load", [10, 6])
    pen.use("Headroom", [8, 3], [9, 5])
    pen.use("Tie", [0, 0], [12, 0])
    press(page, "Select")
    pen.click([12, 0])
    pen.type("Most thrust", 12)
    problem, result = vault_of(page)
    assert figure(page, "Total load") == pytest.approx(96 - np.pi + 2 * 4 + 5, rel=1e-3)
    assert problem["heights"] == [{"region": [[8, 3], [9, 3], [9, 5], [8, 5]], "at_least": 2.4}]
    assert result.footings[1].thrust <= 12.01
    assert figure(page, "Largest force", "Ties") == pytest.approx(max(result.ties.forces), rel=1e-3)

    pen.drag([12, 0], [13, 0])
    settled(page)
    moved = problem_of(page)
    assert moved["boundary"][1] == moved["supports"][1]["point"] == moved["ties"]["curves"][0][1] == [13, 0]


def test_a_wall_makes_way_for_a_door(page):
    pen_on(page, WALLED).use("Doorway", [5, 0], [7, 0])
    problem, result = vault_of(page)
    assert [each["curve"] for each in problem["supports"][:2]] == [[[0, 0], [3.95, 0]], [[8.05, 0], [12, 0]]]
    assert max(z for _, y, z in result.nodes if abs(y) < 1e-9) > 2.09


def test_a_plan_is_drawn_and_changed_by_the_keyboard_alone(page):
    pen_on(page, ROOM)
    page.get_by_role("button", name="Outline", exact=True).press("Enter")
    for first, second in (("0", "0"), ("7.25", "0"), ("4.1", "90"), ("7.25", "180")):
        page.keyboard.type(first)
        page.keyboard.press("Tab")
        page.keyboard.type(f"{second}\n")
    page.keyboard.press("Enter")
    for _ in range(4):
        page.locator("#sheet").press("Shift+N")
        page.keyboard.press("Delete")
    page.get_by_role("button", name="Support", exact=True).press("Enter")
    page.get_by_role("button", name="On every corner").press("Enter")
    for key in ("Escape", "n", "n", "ArrowLeft", "ArrowLeft"):
        page.locator("#sheet").press(key)
    problem, result = vault_of(page)
    assert problem["boundary"] == [[-1, 0], [7.25, 0], [7.25, 4.1], [0, 4.1]]
    assert feet_of(result) == sorted(problem["boundary"])


def test_a_finger_drags_and_two_zoom_on_a_phone(browser, service):
    with visiting(browser, address(service), size=(380, 760), has_touch=True) as page:
        settled(page)
        press(page, "Edit the plan")
        pen = Pen(page)
        device = page.context.new_cdp_session(page)

        def stroke(*frames):
            for kind, points in zip(("touchStart", "touchMove", "touchEnd"), (*frames, []), strict=True):
                fingers = [dict(zip("xy", pen.pixel(point), strict=True)) for point in points]
                device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})

        stroke([[11.6, 7.7]], [[11, 6.5]])
        expect(pen.value("Y")).to_have_value("6.5")
        width = page.locator("#sheet .outline").bounding_box()["width"]
        stroke([[3, 4], [9, 4]], [[4.5, 4], [7.5, 4]])
        wait_until(lambda: page.locator("#sheet .outline").bounding_box()["width"] < 0.55 * width)
        assert page.evaluate("document.documentElement.scrollWidth") == 380
        assert [11, 6.5] in feet_of(vault_of(page)[1])


def test_a_drag_is_followed_by_drafts_and_a_late_one_never_lands(page):
    pen = pen_on(page, ROOM | {"layout": {"divisions": 12}, "cases": [{"name": "design load"}]})
    with page.expect_request("**/v1/solve") as asked:
        pen.hold([12, 6], [11, 6])
    assert "cases" not in asked.value.post_data_json
    assert asked.value.post_data_json["layout"] == {"grid": "square", "divisions": 10}
    wait_until(lambda: figure(page, "Total load") == 88)
    expect(page.locator("#download")).to_be_disabled()

    held = []
    page.route("**/v1/solve", lambda route: held.append(route), times=1)
    pen.move([9, 6])
    wait_until(lambda: page.evaluate("0") or held)
    pen.move([8, 6])
    with page.expect_event("requestfailed", lambda request: request == held[0].request):
        page.mouse.up()
    settled(page)
    assert (figure(page, "Total load"), figure(page, "Nodes")) == (64, 169)
    press(page, "Undo")
    settled(page)
    assert figure(page, "Total load") == 96


def test_sliders_set_the_rise_and_the_thickness_in_one_step_each(page):
    pen_on(page, ROOM | {"self_weight": {"unit_weight": 18, "thickness": 0.1}})
    for name in ("Rise", "Thickness"):
        box = page.get_by_label(f"{name}, by slider").bounding_box()
        page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + box["height"] / 2)
        page.mouse.down()
        page.mouse.move(box["x"] + 0.4 * box["width"], box["y"] + box["height"] / 2, steps=3)
        page.mouse.up()
    problem, result = vault_of(page)
    assert 3 < problem["rise"] == pytest.approx(result.rise, rel=1e-3)
    assert 0.15 < problem["self_weight"]["thickness"] == result.shell.thickness
    press(page, "Undo")
    press(page, "Undo")
    settled(page)
    assert (problem_of(page).get("rise"), figure(page, "Thickness")) == (None, 100)


def test_an_earlier_design_stays_ribs_with_webs_until_it_is_made_a_shell(page):
    earlier = ROOM | {
        "self_weight": {"unit_weight": 20, "thickness": 0.15, "members": True},
        "cases": [{"name": "Live load", "worst_half": 1}],
        "layout": {"divisions": 4, "simplify": 0.01, "planar": True},
    }
    page.evaluate("hash => location.hash = hash", link_to(earlier, "earlier"))
    expect(page).to_have_title("earlier · Lierne")
    settled(page)
    assert problem_of(page) == earlier
    expect(field(page, "kind")).to_have_value("ribs")
    expect(field(page, "cases.0.worst_half")).to_have_value("1")

    field(page, "kind").select_option("shell")
    field(page, "cases[].live").fill("2")
    field(page, "smooth").fill("3")
    settled(page)
    assert problem_of(page) == ROOM | {
        "shell": {"thickness": 0.15, "unit_weight": 20},
        "cases": [{"name": "Live load", "live": 2}],
        "layout": {"divisions": 4},
        "smooth": 0.03,
    }
    for name in ("layout.planar", "layout.simplify", "self_weight.members", "cases.0.worst_half"):
        expect(field(page, name)).to_be_hidden()
    expect(page.locator("#stage .alarm")).to_have_text("Not verified")  # on so coarse a grid


def test_an_automatic_thickness_asks_for_a_case_and_then_stands(page):
    pen_on(page, WALLED | {"shell": {"thickness": 0.1, "unit_weight": 18}, "layout": {"divisions": 12}})
    page.click("#best-thickness")
    settled(page, "failed")
    expect(page.get_by_role("alert")).to_contain_text("Give a live load")
    field(page, "shell.factor").fill("1.5")
    field(page, "shell.min_thickness").fill("0.5")
    field(page, "cases[].live").fill("1")
    settled(page)
    wanted = {"thickness": "auto", "unit_weight": 18, "factor": 1.5, "min_thickness": 0.5}
    assert problem_of(page)["shell"] == wanted
    assert figure(page, "Thickness") == 500
    expect(page.locator(".governing")).to_contain_text("Stands. Live load needs")

    with page.expect_request("**/v1/solve") as draft:
        Pen(page).hold([12, 2], [11, 2])
    assert draft.value.post_data_json["shell"]["thickness"] == 0.5
    page.keyboard.press("Escape")
    page.mouse.up()


def test_a_link_carries_the_design_and_its_text_stays_text(page):
    pen_on(page, WALLED)
    press(page, "Link")
    expect(page.locator("#sharing")).to_be_visible()
    link = page.get_by_label("Link", exact=True).input_value()
    page.keyboard.press("Escape")
    page.evaluate("hash => location.hash = hash", link_to(ROOM, MARKUP))
    wait_until(lambda: page.text_content("#example option:checked") == MARKUP)
    assert page.locator("img").count() == 1  # the logo
    assert len(vault_of(page)[1].supports) == 4
    page.goto(link)
    expect(page).to_have_title("room · Lierne")
    assert vault_of(page)[0]["supports"] == WALLED["supports"]
    assert "#" not in page.url


def test_a_damaged_link_is_named_and_the_work_stays(page):
    pen_on(page, WALLED)
    sound = link_to(ROOM)
    misshapen = [{"supports": 5}, {"supports": [{}]}, {"boundary": [[0, MARKUP]] * 3}, {"units": MARKUP}]
    misshapen.append({"layout": {"nodes": RECTANGLE, "members": [[0, 9]]}})
    damaged = [sound[:-9], f"{sound[:40]}AA{sound[42:]}", "design=<img src=x>%", link_to([]), link_to(None)]
    for link in damaged + [link_to(ROOM | keys) for keys in misshapen]:
        page.evaluate("hash => location.hash = hash", link)
        expect(page.locator("#notice")).to_contain_text("This link is damaged")
        press(page, "Dismiss")
    assert problem_of(page)["supports"] == WALLED["supports"]


def test_variants_outlast_a_reload_and_stand_side_by_side(page):
    pen_on(page, ROOM)
    for rise in ("2", "3"):
        field(page, "rise").fill(rise)
        press(page, "Keep")
    field(page, "rise").fill("4")
    page.reload()
    press(page, "Variants (2)")
    expect(page.locator(".variants tr:has-text('Rise') td")).to_have_text(["2 m", "3 m", "4 m"])
    expect(page.locator(".variants canvas")).to_have_count(3)
    page.get_by_role("button", name="Remove").first.click()
    expect(page.locator(".variants tr:has-text('Rise') td")).to_have_text(["3 m", "4 m"])
    press(page, "Open")
    settled(page)
    assert figure(page, "Rise") == pytest.approx(3, rel=1e-3)
    expect(page.locator("#variants")).to_have_text("Variants (1)")


def office_drawing():
    """A roof of loose lines with a skylight, on layers whose names say nothing."""
    drawing, text = ezdxf.new(units=6), io.StringIO()
    space = drawing.modelspace()
    for start, end in zip(RECTANGLE, np.roll(RECTANGLE, -1, axis=0).tolist(), strict=True):
        space.add_line(start, end, dxfattribs={"layer": "A-1"})
        space.add_point(start, dxfattribs={"layer": "S-2"})
    space.add_circle((6, 4), 1, dxfattribs={"layer": "A-3"})
    drawing.write(text)
    return text.getvalue().encode()


def test_a_drawing_is_traced_curve_by_curve(page):
    drop(page, "office.dxf", office_drawing())
    settled(page, "failed")
    field(page, "kind").select_option("ribs")
    field(page, "layout.divisions").fill("8")
    pen = Pen(page)
    pen.click([3, 0], *RECTANGLE[2:], [3, 0])
    pen.value("Take as").select_option("hole")
    page.get_by_label("Show A-3").uncheck()
    pen.click([7, 4])
    assert "holes" not in problem_of(page)
    page.get_by_label("Show A-3").check()
    pen.click([7, 4])
    problem, _ = vault_of(page)
    assert shapely.Polygon(problem["boundary"]).equals(shapely.Polygon(RECTANGLE))
    assert shapely.Polygon(problem["holes"][0]).area == pytest.approx(np.pi, rel=0.02)
    assert [next(iter(support)) for support in problem["supports"]] == ["point", "point", "curve"]


def test_a_click_picks_a_room_and_another_joins_the_next(page):
    walls = [((5, 0), (12, 0)), *sides(RECTANGLE)[1:], ((0, 0), (4, 0)), ((8, 0), (8, 8))]
    drop(page, "rooms.dxf", as_bytes(new_dxf(lines=walls)))
    settled(page, "failed")
    field(page, "layout.divisions").fill("6")
    field(page, "pressure", "reading").fill("1")
    field(page, "supports", "reading").select_option("boundary")
    settled(page)
    page.locator("#pick").click()
    pen = Pen(page)
    for point, click, size in ([3, 3], "new", "8 by 8"), ([10, 3], "joined", "12 by 8"):
        pen.value("A click").select_option(click)
        pen.click(point)
        expect(page.locator("#taken")).to_contain_text(size)
        settled(page)
    assert shapely.Polygon(problem_of(page)["boundary"]).area == pytest.approx(96)
    expect(page.locator("#notes")).to_contain_text("bridged")


def test_a_layer_is_given_a_role_and_the_reading_is_reported(page):
    drop(page, "office.dxf", office_drawing())
    settled(page, "failed")
    field(page, "layout.divisions").fill("8")
    field(page, "pressure", "reading").fill("1")
    page.get_by_label("Role of S-2").select_option(label="Pins")
    settled(page)
    assert len(problem_of(page)["holes"]) == 1
    expect(page.locator("#taken")).to_contain_text("A-1")
    expect(page.get_by_label("Role of A-3")).to_contain_text("Auto: Hole")
    page.get_by_label("Role of A-3").select_option(label="Ignore")
    settled(page)
    assert figure(page, "Total load") == 96

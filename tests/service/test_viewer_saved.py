"""The page that `lierne solve -o vault.html` writes, opened from disk in a real browser."""

import json
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

import lierne
from lierne.formats.writing import render, save
from lierne.formats.writing.checks import finding, title
from lierne.formats.writing.figures import optimality
from lierne.result import Result
from lierne.viewer_folder import VIEWER
from tests.service.viewer_browser import (
    MARKUP,
    canvas_pixels,
    extent,
    figure,
    headline,
    look_at,
    members_in,
    needs_chromium,
    press,
    visiting,
)
from tests.statics import square_on_corners

SMALL = (800, 480)
PAGE = [246, 243, 236]
COUNT_DRAWS = """() => {
    window.draws = 0;
    const context = document.querySelector("canvas").getContext("webgl2");
    for (const name of ["drawArrays", "drawElements", "drawElementsInstanced"]) {
        const draw = context[name].bind(context);
        context[name] = (...values) => (window.draws++, draw(...values));
    }
}"""


@pytest.fixture(scope="module")
def vault():
    return lierne.solve(square_on_corners(6))


@pytest.fixture(scope="module")
def shell():
    """On rollers and ties, and too thin for its snow."""
    plan = [[0, 0], [10, 0], [10, 10], [0, 10]]
    return lierne.solve(
        {
            "boundary": plan,
            "supports": [{"point": corner, "type": "roller"} for corner in plan],
            "ties": {"stress": 300},
            "shell": {"thickness": 0.05, "unit_weight": 18},
            "material": {"density": 1800, "carbon_factor": 0.2},
            "layout": {"divisions": 8},
            "rise": 3,
            "cases": [{"name": "snow", "live": 2}],
        }
    )


@pytest.fixture
def opened(browser, tmp_path):
    def open_saved(result, webgl=False):
        save(result, tmp_path / "a vault.html")
        return visiting(browser, (tmp_path / "a vault.html").as_uri(), webgl, SMALL)

    return open_saved


def changed(result, **keys):
    return Result.model_validate(result.to_dict() | keys)


def test_the_page_carries_its_result_and_the_licence_of_three(vault):
    page = render(changed(vault, warnings=[MARKUP]), "html").decode()
    carried = page.partition('id="result">')[2].partition("</script>")[0]
    assert json.loads(carried) == vault.to_dict() | {"warnings": [MARKUP]}
    assert (VIEWER / "vendor/LICENSE").read_text("utf-8") in page


@needs_chromium
def test_a_survey_in_millimetres_is_drawn_as_the_unit_square_is(opened, vault):
    with opened(vault, webgl=True) as page:
        near = members_in(canvas_pixels(page))
        assert figure(page, "Load path") == pytest.approx(vault.load_path, rel=1e-5)
    # Single precision would round these coordinates to 512 mm.
    surveyed = (np.array(vault.nodes) * 5000 + [6.5e8, 5.4e9, 2e4]).tolist()
    mesh = {"vertices": surveyed, "faces": vault.mesh.faces}
    with opened(changed(vault, nodes=surveyed, mesh=mesh, units="mm"), webgl=True) as page:
        far = members_in(canvas_pixels(page))
        expect(page.locator(".scale")).to_have_text("2,000 mm")
    assert near.sum() > 3000
    assert (near ^ far).sum() < 0.01 * near.sum()


@needs_chromium
def test_twenty_thousand_members_take_a_few_draws_and_rest_takes_none(opened, vault):
    grid = np.arange(101**2).reshape(101, 101)
    x, y = np.divmod(grid.ravel(), 101) / np.float64(100)
    members = np.vstack([np.c_[rows[:-1].ravel(), rows[1:].ravel()] for rows in (grid, grid.T)]).tolist()
    nodes, ones = np.c_[x, y, x * (1 - x) + y * (1 - y)].tolist(), [1] * len(members)
    dense = changed(vault, nodes=nodes, members=members, forces=ones, areas=ones, mesh=None)
    with opened(dense, webgl=True) as page:
        canvas_pixels(page)
        page.evaluate(COUNT_DRAWS)
        canvas_pixels(page)
        assert page.evaluate("draws") == 0
        page.locator("canvas").press("+")
        assert canvas_pixels(page)[..., 3].any()
        assert 0 < page.evaluate("draws") < 10
        assert figure(page, "Members") == 20_200


@needs_chromium
def test_views_keys_and_layers_without_webgl(opened, vault):
    with opened(vault) as page:
        width, height = extent(members_in(look_at(page, "Plan")))
        assert width == pytest.approx(height, abs=2)
        width, height = extent(members_in(look_at(page, "Elevation")))
        assert height / width == pytest.approx(vault.rise, rel=0.04)

        first = look_at(page, "3D")
        page.locator("canvas").press("-")
        assert extent(members_in(canvas_pixels(page)))[0] == pytest.approx(
            0.8 * extent(members_in(first))[0], abs=3
        )
        page.locator("canvas").press("Home")
        assert (members_in(canvas_pixels(page)) ^ members_in(first)).sum() < 20
        page.locator("canvas").press("ArrowLeft")
        assert (members_in(canvas_pixels(page)) ^ members_in(first)).sum() > 1000

        page.get_by_label("Members").uncheck()
        pixels = canvas_pixels(page)
        drawn = pixels[pixels[..., 3] > 200]
        assert np.median(abs(drawn[:, :3] - PAGE).max(axis=1)) > 80
        expect(page.locator(".legend")).to_be_empty()
        page.get_by_label("Surface").uncheck()
        assert members_in(canvas_pixels(page)).sum() < 0.02 * members_in(first).sum()


@needs_chromium
def test_an_arch_has_no_surface_and_tells_its_forces_under_the_pointer(opened):
    supports = [{"point": [0, 0]}, {"point": [2, 0]}]
    layout = {"nodes": [[0, 0], [1, 0], [2, 0]]}
    arch = lierne.solve({"supports": supports, "loads": [{"point": [1, 0], "force": 2}], "layout": layout})
    with opened(arch) as page:
        expect(page.get_by_label("Surface")).to_have_count(0)
        rows, columns = np.nonzero(members_in(look_at(page, "Elevation")))
        page.mouse.move(int(columns[len(rows) // 2]), int(rows[len(rows) // 2]))
        # The best arch rises at 45°: each leg carries √2, and thrusts as hard as it presses down.
        expect(page.locator(".tip")).to_contain_text("1.414 kN")
        assert page.locator("#report tbody td").all_inner_texts() == ["1", "1", "1", "1"]
        assert page.inner_text("#report > :first-child") == (
            "In balance under its own loads. Other loads, such as snow or wind, are not checked."
        )
        assert headline(page) == [
            ("Largest rib", pytest.approx(1e6 * max(arch.areas), rel=5e-3), "mm²"),
            ("Volume", pytest.approx(arch.volume, rel=1e-3), "m³"),
            ("Thrust", 1, "kN"),
            ("Rise", 1, "m"),
        ]


@needs_chromium
def test_text_stays_text_and_an_unproven_vault_is_not_called_optimal(opened, vault):
    unproven = changed(vault, status="feasible", locally_optimal=False, gap=None, lower_bound=0)
    with opened(changed(unproven, warnings=[MARKUP])) as page:
        assert page.locator(".warnings li").text_content() == MARKUP
        assert page.locator("#report img").count() == 0
        assert page.title() != "run"
        assert page.inner_text(".verdict strong") == "Feasible:"
        assert "not proven" in page.inner_text(".verdict")


def colored(pixels, color):
    return (abs(pixels[..., :3] - color).max(axis=2) < 12) & (pixels[..., 3] > 100)


@needs_chromium
def test_ties_limits_footings_and_ribs_are_shown(opened):
    shell = {"unit_weight": 18, "thickness": 0.01}
    brief = square_on_corners(6, ties={"stress": 300}, heights=[{"at_most": 0.3}], self_weight=shell)
    brief["supports"] = [support | {"type": "roller"} for support in brief["supports"]]
    result = lierne.solve(brief)
    with opened(result) as page:
        assert page.inner_text(".verdict") == f"{optimality(result)}."
        assert figure(page, "Volume", "Webs") == pytest.approx(result.shell.volume, rel=1e-3)
        expect(page.locator("#report")).to_contain_text("Height limits")
        pixels = look_at(page, "Elevation")
        ties, ceiling = (np.nonzero(colored(pixels, color)) for color in ([29, 95, 196], [47, 143, 78]))
        assert (np.median(ties[0]) - ceiling[0].min()) / np.ptp(ties[1]) == pytest.approx(0.3, abs=0.02)

        page.get_by_label("Show").select_option("footings")
        expect(page.locator(".tags span")).to_have_count(4)
        expect(page.locator(".tags span").first).to_contain_text(f"↓ {result.footings[0].vertical:.3g}")
        page.get_by_label("Show").select_option("ribs")
        expect(page.locator(".legend")).to_contain_text(f"{len(result.ribs)} ribs")
        assert colored(look_at(page, "3D"), [126, 28, 92]).sum() > 100


@needs_chromium
def test_the_governing_case_leads_and_too_thin_is_in_the_drawing(opened):
    vault = lierne.solve(square_on_corners(6, solid={"thickness": 0.02}))
    network = {key: vault.to_dict()[key] for key in ("nodes", "members", "forces", "loads", "reactions")}
    offsets = [1.0 if node == 24 else 0.0 for node in range(len(vault.nodes))]
    network |= {"offsets": offsets, "thickness": 0.005}
    checks = [
        network | {"name": MARKUP, "verdict": "stands", "required_thickness": 0.01},
        network | {"name": "snow", "verdict": "too_thin", "required_thickness": 0.024, "half": "west"},
    ]
    checks[1] |= {"touches": [24]}
    result = changed(vault, checks=checks)
    with opened(result) as page:
        words = finding(title(result.checks[1]), result.checks[1], result)
        assert page.inner_text("#report > :first-child") == f"Too thin. {words}."
        expect(page.locator("#stage .alarm")).to_have_text("Too thin")
        assert page.inner_text("#report > :last-child .verdict strong") == "Optimal:"
        expect(page.locator(".verdict strong")).to_have_css("background-color", "rgba(0, 0, 0, 0)")
        assert colored(canvas_pixels(page), [224, 18, 154]).sum() > 10
        assert page.locator("#report img").count() == 0
        page.locator("#report tbody button").last.click()
        assert colored(canvas_pixels(page), [224, 18, 154]).sum() < 10
    unverified = {"name": "wind", "verdict": "not_verified", "thickness": None, "note": "None was found."}
    with opened(changed(vault, checks=[*checks, unverified])) as page:
        assert page.inner_text("#report > :first-child") == "Wind: not verified."
        cells = page.locator("section:has(h3:text('Load cases')) td").all_inner_texts()
        assert cells == ["–", "not verified", "24 mm", "too thin", "10 mm", "stands"]
    with opened(changed(vault, solid=None, checks=[checks[1] | {"verdict": None}])) as page:
        assert page.inner_text("#report > :first-child").startswith("Not judged: it has no thickness. Snow")


@needs_chromium
def test_a_result_saved_without_verdicts_passes_nothing_and_says_what_its_footings_leave_out(opened):
    saved = Path(__file__).parents[1] / "saved/version_1_brief_result.json"
    with opened(Result.model_validate_json(saved.read_bytes())) as page:
        expect(page.locator(".governing.alarm")).to_be_visible()
        assert "stands" not in page.locator("#report td").all_inner_texts()
        expect(page.locator("#report")).to_contain_text("Under the problem's loads alone")
        expect(page.locator(".headline + p")).to_contain_text("The thrust leaves out")


@needs_chromium
def test_a_shell_is_reported_with_its_envelope_and_its_real_prices(opened, shell):
    envelope = shell.envelope.to_dict() | {"missing_cases": [MARKUP]}
    envelope["footings"][0] |= {"least_vertical": -7, "least_vertical_case": "gale"}
    with opened(changed(shell, envelope=envelope)) as page:
        assert page.inner_text(".governing") == f"Too thin. {finding('Snow', shell.checks[0], shell)}."
        for name, key in (("Greatest stress", "stress"), ("Mass", "mass"), ("Embodied carbon", "carbon")):
            assert figure(page, name, "Shell") == pytest.approx(getattr(shell.shell, key), rel=5e-3)
        strongest = max(shell.envelope.ties.forces)
        assert max(shell.ties.forces) < figure(page, "Largest force") == pytest.approx(strongest, rel=1e-3)
        assert headline(page) == [
            ("Thickness", 50, "mm"),
            ("Mass", pytest.approx(shell.shell.mass, rel=1e-3), "kg"),
            ("Thrust", 0, "kN"),
            ("Tension", pytest.approx(strongest, rel=5e-3), "kN"),
            ("Rise", pytest.approx(3, rel=1e-3), "m"),
        ]

        footing, bearing = page.locator("#report tr:has-text('Support 1') td:last-child").all_inner_texts()
        assert float(bearing) == pytest.approx(shell.shell.bearings[0].width, rel=5e-3)
        vertical, *words = footing.splitlines()
        assert float(vertical) == pytest.approx(shell.envelope.footings[0].vertical, rel=5e-3)
        assert words == ["snow", "uplift 7", "gale"]
        assert MARKUP in page.text_content("#report") and page.locator("#report img").count() == 0

        price = next(each for each in shell.prices if each.control == "rise")
        changes = page.locator("#report tr:has-text('Chosen rise') td").all_inner_texts()
        assert [1 + float(text[:-1]) / 100 for text in changes] == pytest.approx(
            [
                price.shell_volume_after / price.shell_volume_before,
                price.tie_volume_after / price.tie_volume_before,
            ],
            abs=5e-3,
        )
        names = page.locator("#report :is(h3, dt, th)").all_text_contents()
        assert not {"Material", "Members", "Gap", "Solid"} & set(names)
        expect(page.get_by_text("Buckling, creep")).to_have_count(1)

        page.set_viewport_size({"width": 420, "height": 720})
        cases = page.get_by_label("Show")
        shown = cases.bounding_box()
        cases.evaluate("list => list.style.cssText = 'position: fixed; max-width: none'")
        assert shown["x"] + shown["width"] <= 420
        assert shown["width"] == cases.bounding_box()["width"]


@needs_chromium
@pytest.mark.parametrize("webgl", [False, True])
def test_a_shell_is_drawn_without_its_members_and_blue_where_the_load_stood(opened, shell, webgl):
    west = [float(round(x, 9) < 5) for x, _, _ in shell.nodes]
    result = changed(shell, checks=[shell.checks[0].to_dict() | {"loaded": west}])
    with opened(result, webgl) as page:
        for layer in ("Ties", "Supports", "Reactions"):
            page.get_by_label(layer, exact=True).uncheck()
        pixels = look_at(page, "Plan")
        red, green, blue, _ = pixels.transpose(2, 0, 1)
        columns = np.nonzero(pixels[..., 3])[1]
        loaded = np.nonzero((blue - red > 25) & (abs(green - red) < 25))[1]
        assert len(loaded) > 0.2 * len(columns) and loaded.max() < columns.mean()

        page.get_by_label("Show").select_option("forces")
        lined = look_at(page, "3D")
        page.get_by_label("Lines").uncheck()
        bare = canvas_pixels(page)
        assert (abs(lined - bare).max(axis=2) > 15).sum() > 500
        assert len(np.unique(bare[members_in(bare)][:, 0])) > 30
        page.get_by_label("Surface").uncheck()
        assert not members_in(canvas_pixels(page)).any()

        page.get_by_label("Show").select_option("case snow")
        press(page, "Section")
        thrust, band = (page.locator(f".section .{style}").bounding_box() for style in ("thrust", "loaded"))
        assert band["width"] == pytest.approx(thrust["width"] / 2, rel=0.1)


@needs_chromium
def test_a_barrel_that_lies_askew_shows_its_arch(opened):
    degrees = 120
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    plan = (np.array([[0, 0], [8, 0], [8, 14], [0, 14]]) @ [[cos, sin], [-sin, cos]]).tolist()
    walls = [{"curve": plan[1:3]}, {"curve": plan[::3]}]
    brief = {"boundary": plan, "supports": walls, "loads": [{"pressure": 1}], "rise": 3}
    barrel = lierne.solve(brief | {"layout": {"divisions": 14, "angle": degrees}})
    with opened(barrel) as page:
        drawn = members_in(look_at(page, "Elevation"))
        width, height = extent(drawn)
        stroke = drawn[:, int(np.nonzero(drawn)[1].mean())].sum()
        assert (height - stroke) / (width - stroke) == pytest.approx(3 / 8, rel=0.04)
        assert drawn.sum() < 0.15 * width * height
        # A parabola under 1 kN/m² thrusts with the square of its span over eight times its rise.
        assert headline(page)[2] == ("Thrust", pytest.approx(8**2 / 8 / 3, rel=0.1), "kN/m")
        press(page, "Section")
        expect(page.get_by_label("Direction of the cut")).to_have_value("1")


@needs_chromium
def test_a_section_of_a_parabolic_barrel_gives_its_clear_heights(opened):
    plan = [[0, 0], [8, 0], [8, 4], [0, 4]]
    walls = [{"curve": [[x, 0], [x, 4]]} for x in (0, 8)]
    layout = {"divisions": 16, "connectivity": "pattern"}
    brief = {"boundary": plan, "supports": walls, "loads": [{"pressure": 1}], "layout": layout}
    with opened(lierne.solve(brief | {"rise": 4, "solid": {"thickness": 0.2}})) as page:
        press(page, "Section")

        def metres(style):
            return float(page.text_content(f".section text.{style}").split()[0])

        def soffit(x):
            return 4 - (x - 4) ** 2 / 4 - 0.1 * np.hypot(1, (x - 4) / 2)

        along = np.linspace(0, 8, 8001)
        assert metres("highest") == pytest.approx(3.9, abs=0.01)
        assert metres("width") == pytest.approx(np.ptp(along[soffit(along) >= 2.1]), abs=0.03)
        floor = page.locator(".section .post").evaluate("path => path.getBBox().x")
        metre = page.locator(".section .post").evaluate("path => path.getBBox().width") / 8
        assert page.locator(".person").bounding_box()["height"] == pytest.approx(1.75 * metre, rel=0.02)
        page.mouse.click(floor + 2 * metre, 240)
        assert metres("clear") == pytest.approx(soffit(2), abs=0.03)
        page.get_by_label("Floor at").fill("-1")
        assert metres("highest") == pytest.approx(4.9, abs=0.01)

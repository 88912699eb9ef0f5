import io
import re
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image

import lierne
from lierne.formats.writing import render
from lierne.formats.writing.figures import gap_percent, optimality, rounded, weighed
from lierne.formats.writing.picture.sheet import LIMIT, TIE
from lierne.formats.writing.picture.visibility import Visibility, camera_for
from lierne.formats.writing.vault_geometry import ramp, round_below
from lierne.problem import HeightLimit
from lierne.result import Price
from tests.formats.writing.conftest import LEVEL, far

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

# A roof along x, with its ridge at y = 0.5 and z = 1.
EAVES = np.array([[0, 0, 0], [2, 0, 0], [2, 0.5, 1], [0, 0.5, 1], [2, 1, 0], [0, 1, 0]])
ROOF = EAVES[[[0, 1, 2], [0, 2, 3], [3, 2, 4], [3, 4, 5]]]


def words_in(svg):
    """matplotlib draws text as outlines, and keeps the words in a comment."""
    return re.findall(r"<!-- (.*?) -->", svg.decode())


def pixels_of(result):
    return np.asarray(Image.open(io.BytesIO(render(result, "png"))).convert("RGB")).astype(int)


def test_the_svg_states_the_figures_and_shows_the_force_diagram(vault):
    svg = render(vault, "svg")
    assert ElementTree.fromstring(svg).tag == "{http://www.w3.org/2000/svg}svg"
    words = words_in(svg)
    assert {"Plan", "Force diagram", "Compression, kN", "Pin", f"{vault.rise:,.0f} mm"} <= set(words)
    assert words.count(f"{vault.supports[0].thrust:.1f} kN") == 5, "the headline, and each corner"
    assert any(f"{vault.solid.mass / 1000:.1f} t" in line for line in words)


def test_the_two_bar_gets_an_elevation_and_the_same_bytes_under_any_settings(two_bar):
    svg = render(two_bar, "svg")
    assert {"Elevation", "1.41 m", "0.471 kN"} <= set(words_in(svg))
    assert any(line.startswith("Load path: 2.828 kN·m, in 2 members. Optimal") for line in words_in(svg))
    with matplotlib.rc_context({"font.family": "serif", "savefig.bbox": "tight", "text.usetex": True}):
        assert render(two_bar, "svg") == svg


def test_the_vault_is_drawn_and_looks_the_same_near_the_origin(vault):
    surveyed = pixels_of(vault)
    assert surveyed.shape == (1200, 2000, 3)
    strongest = np.abs(surveyed - ramp(np.ones(1))).max(axis=2) < 20
    assert strongest[260:1040, :1280].sum() > 500, "in the 3D view"
    assert strongest[110:660, 1340:].sum() > 100, "in the plan"
    near = pixels_of(vault.model_copy(update={"nodes": (np.array(vault.nodes) - vault.nodes[0]).tolist()}))
    assert (np.abs(surveyed - near).max(axis=2) > 40).mean() < 1e-3


def count_of(colour, pixels):
    return int((np.abs(pixels - 255 * np.array(to_rgb(colour))).max(axis=2) < 30).sum())


def limited(result, *limits):
    return result.model_copy(update={"heights": [HeightLimit(**limit) for limit in limits]})


def test_a_tie_is_drawn_in_each_view_and_rollers_get_no_thrust(tied, two_bar):
    pixels = pixels_of(tied)
    for view in (pixels[300:780], pixels[830:1080, :1280], pixels[830:1080, 1340:]):
        assert count_of(TIE, view) > 300
    assert count_of(TIE, pixels_of(two_bar)) == 0
    words = words_in(render(tied, "svg"))
    assert "Tie" in words and words.count("Thrust") == 1 and "In the ties" in words
    assert any(line.startswith("Ties: up to 0.333 kN on 333 mm²") for line in words)


def test_a_solid_is_the_headline(vault):
    assert words_in(render(vault, "svg"))[:6] == [
        *("Verdict", "In balance"),
        *("Thickness", f"{vault.solid.thickness:g} mm"),
        *("Solid mass", weighed(vault.solid.mass, None)),
    ]


def test_a_long_barrels_elevation_shows_its_arch():
    walls = [{"curve": [[0, y], [16, y]]} for y in (0, 8)]
    plan = {"boundary": [[0, 0], [16, 0], [16, 8], [0, 8]], "layout": {"divisions": 16}}
    barrel = lierne.solve(plan | {"supports": walls, "loads": [{"pressure": 1}]})
    elevation = pixels_of(barrel)[760:1080, 1340:1880]
    rows, columns = np.nonzero(elevation[..., 0] - elevation[..., 2] > 40)
    crown, springing = (np.ptp(columns[abs(rows - row) < 10]) for row in (rows.min(), rows.max()))
    assert crown < springing / 3


@pytest.mark.parametrize(
    ("limit", "label"),
    [
        ({"at_most": LEVEL + 4000}, "z ≤ 24,000.5 mm"),
        ({"at_least": LEVEL + 900, "curve": [far(2000, 0), far(4000, 0)]}, "z ≥ 20,900.5 mm"),
        ({"at_least": LEVEL + 900, "region": [far(0, 0), far(9e6, 0), far(0, 3000)]}, "z ≥ 20,900.5 mm"),
        (
            {
                "surface": {"vertices": [far(-9e4, 0), far(9e4, 0), far(0, 9e4)], "faces": [[0, 1, 2]]},
                "within": 50,
            },
            "Height limits: within 50 mm of a drawn surface.",
        ),
    ],
)
def test_each_kind_of_limit_is_drawn_and_named(vault, limit, label):
    result = limited(vault, limit)
    assert label in words_in(render(result, "svg"))
    assert count_of(LIMIT, pixels_of(result)[300:1040, :1280]) > 200


def test_limits_far_from_the_vault_do_not_shrink_it(two_bar):
    away = [[50, 50], [60, 50], [60, 60]]
    limits = [{"at_most": 900}, *({"at_least": 1, key: away} for key in ("curve", "region"))]
    limits += [
        {"at_least": 1, "point": away[0]},
        {"surface": {"vertices": away, "faces": [[0, 1, 2]]}, "within": 1},
    ]
    pixels = pixels_of(limited(two_bar, *limits))
    assert (np.abs(pixels - pixels_of(two_bar)).max(axis=2) > 60)[300:1040, 1340:].sum() == 0
    assert count_of(LIMIT, pixels[:1040]) == 0


def test_the_longest_verdict_stays_clear_of_the_plan(vault):
    price = dict.fromkeys(
        ("extra_material", "load_path_before", "load_path_after", "members_before", "members_after"), 1
    )
    prices = [Price(control="rise", rise_before=0.1, **price)]
    result = vault.model_copy(update={"status": "feasible", "gap": None, "prices": prices})
    assert optimality(result) + "." in " ".join(words_in(render(result, "svg")))
    gutter = pixels_of(result)[150:260, 1272:1300]
    assert (gutter == gutter[0, 0]).all()


def test_a_member_over_a_ridge_is_seen_on_the_near_slope_only():
    visibility = Visibility(ROOF, camera_for(EAVES, 0, 20), 0.001)
    rafters = np.array([[[1, 0, 0], [1, 0.5, 1]], [[1, 0.5, 1], [1, 1, 0]]])
    parts, line, cut = visibility.seen_parts(rafters)
    assert (line.tolist(), cut.tolist()) == ([0, 1], [False, True])
    assert parts[0] == pytest.approx(rafters[0])
    assert parts[1] == pytest.approx(rafters[1, [0, 0]], abs=0.05)


def test_a_member_just_under_the_surface_is_still_seen():
    visibility = Visibility(ROOF, camera_for(EAVES, 25, 20), 0.001)
    assert visibility.sees(np.array([[1, 0.25, 0.3], [1, 0.75, 0.3]])).tolist() == [True, False]


@pytest.mark.parametrize("degrees", [0, 30, 90, 120])
def test_the_long_side_runs_across_the_view(degrees):
    along = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees)), 0])
    across = np.cross([0, 0, 1], along)
    camera = camera_for(np.array([0 * along, 9 * along, 9 * along + across, across]), 0, 20)
    assert camera[0] == pytest.approx(along)
    assert np.linalg.det(camera) == pytest.approx(1)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (0.890042, "0.8900"),
        (12345.6, "12,346"),
        (9.99996, "10.00"),
        (-2.5, "-2.500"),
        (1.1e-7, "1.100e-07"),
    ],
)
def test_figures_are_rounded_for_reading(value, text):
    assert rounded(value) == text


@pytest.mark.parametrize(
    ("gap", "text"),
    [(-1e-12, "0.0001%"), (1e-4, "0.01%"), (1.01e-4, "0.011%"), (0.131, "14%"), (25, "2,500%")],
)
def test_a_gap_is_never_rounded_down(gap, text):
    assert gap_percent(gap) == text


def test_tonnes_start_at_a_thousand_kilograms():
    assert weighed(7224, -867) == "7.22 t, -867 kgCO₂e"
    assert weighed(12, None) == "12.0 kg"


@pytest.mark.parametrize(("value", "step"), [(1, 1), (0.03, 0.02), (999.9999999999999, 500), (7e4, 5e4)])
def test_scales_are_round(value, step):
    assert round_below(value) == step

import io
import re
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image

from lierne.formats.writing import render
from lierne.formats.writing.figures import gap_percent, rounded, weighed
from lierne.formats.writing.picture.visibility import Visibility, camera_for
from lierne.formats.writing.vault_geometry import ramp, round_below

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
    assert words.count(f"{vault.supports[0].thrust:.1f} kN") == 4
    assert any(f"{vault.solid.mass / 1000:.1f} t" in line for line in words)


def test_the_two_bar_gets_an_elevation_and_the_same_bytes_under_any_settings(two_bar):
    svg = render(two_bar, "svg")
    assert {"Elevation", "1.41 m", "2.828 kN·m", "0.471 kN"} <= set(words_in(svg))
    with matplotlib.rc_context({"font.family": "serif", "savefig.bbox": "tight", "text.usetex": True}):
        assert render(two_bar, "svg") == svg


def test_the_vault_is_drawn_and_looks_the_same_near_the_origin(vault):
    far = pixels_of(vault)
    assert far.shape == (1200, 2000, 3)
    strongest = np.abs(far - ramp(np.ones(1))).max(axis=2) < 20
    assert strongest[260:1040, :1280].sum() > 500, "in the 3D view"
    assert strongest[110:660, 1340:].sum() > 100, "in the plan"
    near = pixels_of(vault.model_copy(update={"nodes": (np.array(vault.nodes) - vault.nodes[0]).tolist()}))
    assert (np.abs(far - near).max(axis=2) > 40).mean() < 1e-3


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

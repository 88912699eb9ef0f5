"""The least thickness of classical shapes, beside figures that others found. See docs/validation.md."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

import lierne
from lierne.brief.limits import LinearLimits
from tests.shell.drawn_shapes import (
    barrel,
    circular_arch,
    cross_vault,
    least_thickness,
    search_in,
    spherical_cap,
)

# From `compas_tno_thickness` in tests/benchmarks/peers.py, which needs a NumPy before 2.4.
COMPAS_TNO = 0.3127


def milankovitch(degrees):
    """t/R of a circular arch with radial joints, hinged outside at its crown and springings."""

    def thrust(t, angle, radius):
        """That balances the arch down to this joint, about a hinge at this radius."""
        moment = angle * radius * np.sin(angle) - (1 + t**2 / 12) * (1 - np.cos(angle))
        return moment / (1 + t / 2 - radius * np.cos(angle))

    def room(t):
        end = np.radians(degrees)
        least = -minimize_scalar(lambda angle: -thrust(t, angle, 1 - t / 2), bounds=(0, end)).fun
        return thrust(t, end, 1 + t / 2) - least

    return brentq(room, 1e-3, 0.2)


def test_the_closed_form_is_the_published_one():
    assert milankovitch(90) == pytest.approx(0.1075, abs=5e-5)


@pytest.mark.parametrize("degrees", [45, 60, 70, 80, 90])
def test_a_circular_arch(degrees):
    """The steep ones need far less if the thrust may leave beside the springing."""
    # Where the usual search stops depends on rounding, by about 0.1%.
    assert 1 <= least_thickness(*circular_arch(degrees), accuracy=1e-5) / milankovitch(degrees) <= 1.03


def test_the_hemisphere():
    assert 1 <= least_thickness(*spherical_cap(90)) / 0.0428 <= 1.03


def test_a_cap_needs_thickness_only_once_its_hoops_would_be_in_tension():
    """That is from 51.8°."""
    assert least_thickness(*spherical_cap(50)) < 1e-5
    assert least_thickness(*spherical_cap(70)) == pytest.approx(0.0048, rel=0.05)


def test_a_catenary_needs_none_but_for_its_facets():
    def needed(segments):
        xs = np.linspace(-1, 1, segments + 1)
        return least_thickness(*barrel(xs, (np.cosh(1.5) - np.cosh(1.5 * xs)) / 1.5))

    assert needed(80) < needed(40) < 2e-3


def test_a_barrel_under_its_own_weight_is_a_catenary():
    result = lierne.solve(
        {
            "boundary": [[-5, 0], [5, 0], [5, 4], [-5, 4]],
            "supports": [{"curve": [[x, 0], [x, 4]]} for x in (-5, 5)],
            "shell": {"thickness": 0.1, "unit_weight": 20},
            "rise": 3,
        }
    )
    x, _, z = np.transpose(result.nodes)
    a = brentq(lambda a: a * (np.cosh(5 / a) - 1) - 3, 1, 100)
    assert np.abs(z - (3 - a * (np.cosh(x / a) - 1))).max() < 0.01 * 3
    assert result.footings[0].thrust == pytest.approx(4 * 2 * a, rel=0.01)


def between_the_faces_of_compas_tno(is_on_its_pattern):
    """Those of its least thickness. They take the haunches to be filled, and have no bed at the corners."""
    search, weights, size = search_in(*cross_vault())
    middle = search.middle
    x, y = np.abs(cross_vault()[0][:, :2]).T
    top, bottom = (
        np.sqrt(((5 + side * COMPAS_TNO / 2) ** 2 - np.minimum(x, y) ** 2).clip(min=0)) for side in (1, -1)
    )
    every = np.arange(len(x))[:, None][:, [0, 0]]
    band = LinearLimits.on_edges(every, 0, (top + bottom) / 2 / size).times(COMPAS_TNO / (top - bottom))
    middle.at_nodes, middle.seated = band, lambda held, reactions: band
    if is_on_its_pattern:
        start, end = middle.edges.T
        is_groin = (x == y)[middle.edges].all(axis=1)
        is_square = (x[start] == x[end]) | (y[start] == y[end])
        search.ground = replace(search.ground, members=middle.edges[is_groin | is_square], full=False)
    return size * search.exactly(search.roughly(weights)).thickness


def test_the_cross_vault_of_compas_tno():
    assert between_the_faces_of_compas_tno(True) == pytest.approx(COMPAS_TNO, rel=0.02)
    assert between_the_faces_of_compas_tno(False) == pytest.approx(COMPAS_TNO, rel=0.02)
    assert least_thickness(*cross_vault()) > COMPAS_TNO

"""The band of the picture that shows the load cases."""

from xml.etree import ElementTree

import numpy as np
import pytest

import lierne
from lierne.formats.writing import render
from lierne.result import Check
from tests.formats.writing.test_picture import pixels_of, words_in

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


@pytest.fixture(scope="module")
def barrel():
    """It spans along x, and a drift lies on its west half."""
    drift = [{"pressure": 2}, {"pressure": 2, "region": [[0, 0], [6, 0], [6, 4], [0, 4]]}]
    return lierne.solve(
        {
            "boundary": [[0, 0], [12, 0], [12, 4], [0, 4]],
            "supports": [{"curve": [[x, 0], [x, 4]]} for x in (0, 12)],
            "loads": [{"pressure": 2}],
            "rise": 2,
            "layout": {"divisions": 12},
            "solid": {"thickness": 0.1},
            "cases": [{"name": "as designed"}, {"name": "drift", "loads": drift}],
        }
    )


def test_the_network_is_near_the_top_under_the_drift_and_near_the_bottom_beyond_it(barrel):
    pixels = pixels_of(barrel)
    assert pixels.shape == (1840, 2000, 3)
    plan = pixels[1260:1800, :820]
    redness = plan[..., 0] - plan[..., 2]
    top, bottom = (np.median(np.nonzero(near)[1]) for near in (redness > 120, redness < -70))
    assert 200 < top < 400 and 500 < bottom < 700


def test_the_governing_case_is_stated_under_the_figures(barrel):
    words = words_in(render(barrel, "svg"))
    needs = f"{1000 * barrel.checks[1].required_thickness:g} mm"
    assert words[:4] == ["Verdict", "Too thin", "Thickness", "100 mm"]
    assert words[10:12] == ["TOO THIN.", f"Drift needs {needs}; the solid has 100."]
    assert {"Drift: where the thrust runs in the thickness", "As designed", needs} <= set(words)


def test_names_stay_text_and_on_the_sheet(barrel):
    names = ["$x^$ --> <b>\x00", "雪", "W" * 200, *map(str, range(9))]
    checks = [barrel.checks[1].model_copy(update={"name": name}) for name in names]
    result = barrel.model_copy(update={"checks": checks})
    svg = render(result, "svg")
    ElementTree.fromstring(svg)
    words = words_in(svg)
    assert "Case 2" in words and any(line.startswith("$x^$") for line in words)
    assert any(line.endswith("W…") and len(line) < 40 for line in words)
    assert "And 4 more, of which 4 too thin" in " ".join(words)


def test_a_case_that_is_not_verified_says_so_and_has_no_network(two_bar):
    result = two_bar.model_copy(update={"checks": [Check(name="Gale", thickness=None, note="Time ran out.")]})
    assert {"NOT VERIFIED.", "Time ran out.", "not verified *", "There is none to show."} <= set(
        words_in(render(result, "svg"))
    )

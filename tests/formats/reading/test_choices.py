"""What is said of a reading, and how the user overrules it."""

import io

import numpy as np
import pytest
from PIL import Image

from lierne.cli import main
from lierne.formats.reading import Overrides, underlay
from lierne.formats.reading.layers import LayerRoles, role_of
from tests.formats.reading.drawings import (
    area,
    as_bytes,
    box,
    compas_data,
    draw,
    grid_lines,
    new_3dm,
    new_dxf,
    on_layer,
    polyline,
    read,
    read_pinned,
    refusal,
    support_points,
)

ROOF = box(0, 0, 12, 8)
WALLS = [((0, 0), (0, 8)), ((12, 0), (12, 8))]


def office():
    document = new_dxf(ROOF, lines=[((0, 0), (3, 3))], layer="A-ROOF")
    draw(document, "A-GLAZ", box(5, 3, 7, 5))
    draw(document, "S-COLS", points=ROOF)
    return draw(document, "C-SITE", box(-9, -9, 31, 20))


ROLES = ["a-roof=boundary", "A-GLAZ=Holes", "S-COLS = supports", "C-SITE=ignore"]


def test_the_account_names_the_layers_of_each_part_and_what_was_left_out():
    reading = read(office(), pressure=1, layer=ROLES)
    assert (area(reading), len(support_points(reading))) == (pytest.approx(92), 4)
    assert reading.account.summary == [
        'Plan: an outline, 12 by 8 m, from layer "A-ROOF"; 1 hole, from layer "A-GLAZ".',
        "Pattern: none, so a grid is laid.",
        'Supports: 4 pinned points, from layer "S-COLS".',
        'Left out: 1 of 2 on "A-ROOF"; all on "C-SITE".',
    ]


def test_the_account_tells_what_flags_replaced():
    document = draw(new_dxf(lines=grid_lines(4), layer="Net"), "Supports", points=[(0, 0)])
    assert read(document, pressure=1).account.summary[1] == 'Pattern: a net of 40 members, from layer "Net".'
    assert read_pinned(document, divisions=4).account.summary == [
        'Plan: an outline, 10 by 10 m, from layer "Net".',
        "Pattern: none, so a grid is laid.",
        "Supports: pins all along the outline, as asked.",
        'Left out: all on "Supports".',
    ]
    assert read(compas_data()).account.summary[1:] == [
        "Pattern: a mesh of 4 faces.",
        "Supports: 4 pinned points.",
    ]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("A-ROF=boundary", '"A-GLAZ", "A-ROOF"'),
        ("A-ROOF=roof", "The roles are"),
        ("boundary", "The roles are"),
    ],
)
def test_a_wrong_layer_or_role_is_told_the_right_ones(given, words):
    error = refusal(office(), layer=[given])
    assert (error.field, words in error.message) == ("layer", True)


def test_a_role_shows_a_hidden_layer_and_overrules_a_name():
    document = draw(new_dxf(ROOF, layer="Old notes"), "Outline", box(0, 0, 1, 1))
    document.layers.add("Old notes").freeze()
    assert area(read_pinned(document, layer=["Old notes=boundary", "Outline=ignore"])) == pytest.approx(96)


def test_a_layer_of_a_bound_reference_goes_by_its_own_name():
    assert role_of("Support plan$0$A-WALL") is None
    assert LayerRoles(["A-WALL=pin"]).of("Site$0$A-WALL") == "pin"


def test_a_role_reaches_sublayers():
    model = new_3dm()
    model.Objects.AddCurve(polyline(ROOF), on_layer(model, "East", on_layer(model, "Roofs")))
    model.Objects.AddCurve(polyline(box(1, 1, 2, 2)), on_layer(model, "Holes", on_layer(model, "Old")))
    assert area(read_pinned(model, layer=["Roofs=boundary", "Old=ignore"])) == pytest.approx(96)
    assert LayerRoles(["z=3=pin", "Old=ignore"]).of("Old::z=3") == "pin"


@pytest.mark.parametrize(
    ("layer", "role"),
    [
        ("Free edge - no support", None),
        ("NON_SUPPORT", None),
        ("Support-free edge", None),
        ("Outline without holes", "boundary"),
        ("Supports (see note 3)", "pin"),
        ("Outline, note 12", "boundary"),
        ("Supports (rollers)", "roller"),
        ("Notes", "ignore"),
        ("Note 3", "ignore"),
        ("Perimeter ties", "tie"),
        ("Tie anchors", "pin"),
        ("Utilities", None),
    ],
)
def test_denials_and_references_in_a_name(layer, role):
    assert role_of(layer) == role


def test_what_may_have_been_meant_as_supports_is_named():
    document = draw(
        draw(new_dxf(ROOF, layer="Boundary"), "Columns", points=[(6, 4)]), "Support notes", lines=WALLS
    )
    notes, points = read_pinned(document).warnings
    assert '--layer "Support notes=pin"' in notes
    assert '--layer "Columns=pin"' in points


def test_a_layer_of_ties_needs_their_stress():
    document = draw(draw(new_dxf(ROOF), "Supports", lines=WALLS), "Ties", lines=[((0, 4), (12, 4))])
    ties = read(document, pressure=1, ties=200).problem.ties
    assert (ties.stress, ties.curves) == (200, [[[0, 4, 0], [12, 4, 0]]])
    error = refusal(document, pressure=1)
    assert (error.field, "--ties 235" in error.message, "Ties=ignore" in error.message) == (
        "ties",
        True,
        True,
    )


def test_an_underlay_keeps_its_largest_curves(monkeypatch):
    monkeypatch.setattr(underlay, "MOST_POINTS", 11)
    drawn, warnings = underlay.read_underlay(as_bytes(office()), "", Overrides())
    assert [layer.name for layer in drawn.layers if layer.curves] == ["A-ROOF", "C-SITE"]
    assert "6 smallest" in warnings[0]


def test_the_picture_needs_no_loads_and_is_drawn_of_a_refusal_too(tmp_path, capsys):
    source, picture = tmp_path / "plan.dxf", tmp_path / "plan.png"
    source.write_bytes(as_bytes(draw(office(), "$a_{b$ 層", points=[(1, 1)])))

    def share_of_stone(*roles):
        status = main(["convert", str(source), "-o", str(picture), *(f"--layer={role}" for role in roles)])
        pixels = np.asarray(Image.open(io.BytesIO(picture.read_bytes())).convert("RGB"))
        return status, (pixels == [0xF1, 0xEA, 0xDD]).all(axis=2).mean()

    (status, roof), (_, site) = share_of_stone(*ROLES[:3]), share_of_stone("C-SITE=boundary")
    assert (status, roof / site) == (0, pytest.approx(92 / 1160, rel=0.1))
    assert 'from layer "A-ROOF"' in capsys.readouterr().out
    assert share_of_stone("A-ROOF=tie", "A-GLAZ=tie", "C-SITE=tie") == (2, pytest.approx(0, abs=1e-3))

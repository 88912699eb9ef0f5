"""What the service tells of a drawing, and how a caller overrules it."""

import pytest

from compas_lierne import Client
from tests.formats.reading.drawings import as_bytes, box, new_dxf
from tests.live_service import TOKEN

ROOF = box(0, 0, 12, 8)


@pytest.fixture(scope="module")
def drawing():
    document = new_dxf(ROOF, layer="A-ROOF", units=4)
    document.modelspace().add_lwpolyline(box(-9, -9, 30, 30), close=True, dxfattribs={"layer": "Site"})
    document.modelspace().add_point((0, 0), {"layer": "S-COLS"})
    document.layers.add("Old").off()
    document.modelspace().add_point((1, 1), {"layer": "Old"})
    return as_bytes(document)


def test_convert_takes_roles_and_says_what_came_from_each_layer(client, drawing):
    answer = client.post(
        "/v1/convert?pressure=1&layer=A-ROOF=boundary&layer=S-COLS=pin&up=z", content=drawing
    ).json()
    assert answer["problem"]["boundary"] == [[x, y, 0] for x, y in ROOF]
    assert [(each["name"], each["taken_as"], each["left_out"]) for each in answer["reading"]["layers"]] == [
        ("A-ROOF", ["boundary"], 0),
        ("Old", [], 1),
        ("S-COLS", ["pin"], 0),
        ("Site", [], 1),
    ]
    assert "layer=Site=hole" in answer["warnings"][0]


def test_a_drawing_comes_by_layer_even_where_it_holds_no_plan(client, drawing):
    query = "layer=A-ROOF=tie&layer=Site=ignore"
    assert client.post(f"/v1/convert?{query}", content=drawing).json()["error"]["field"] == "boundary"
    answer = client.post(f"/v1/drawing?{query}", content=drawing).json()
    roof, old, columns, site = answer["layers"]
    assert (answer["units"], answer["up"]) == ("mm", "z")
    assert (roof["role"], roof["curves"]) == ("tie", [[list(corner) for corner in [*ROOF, ROOF[0]]]])
    assert (old["hidden"], old["points"], columns["points"], site["curves"]) == (True, [], [[0, 0]], [])


@pytest.mark.parametrize(
    ("query", "field"), [("layer=Roof=pin", "layer"), ("up=x", "up"), ("rise=1", "rise")]
)
def test_a_drawing_refuses_what_it_cannot_use(client, drawing, query, field):
    answer = client.post(f"/v1/drawing?{query}", content=drawing)
    assert (answer.status_code, answer.json()["error"]["field"]) == (422, field)


def test_the_compas_client_gives_roles_and_keeps_the_account(service, drawing, tmp_path):
    (tmp_path / "plan.dxf").write_bytes(drawing)
    roles = {"A-ROOF": "boundary", "S-COLS": "pin", "Site": "ignore"}
    problem = Client(service.url, TOKEN).convert(tmp_path / "plan.dxf", pressure=1, layer=roles)
    assert problem.reading["summary"][0] == 'Plan: an outline, 12 by 8 mm, from layer "A-ROOF".'

import asyncio
import base64
import json
import math
import random
import re
from xml.etree import ElementTree

import numpy as np
import pytest
import rhino3dm
from rhino3dm import Point3d

from lierne.errors import LierneError
from lierne.service.hops import routes
from lierne.service.hops.inputs import wires_of
from lierne.service.hops.parameters import INPUTS, OUTPUTS, description
from lierne.service.hops.protocol import HopsRequest, number_item
from tests.cut_vaults import CORNERS
from tests.live_service import ROOT, TOKEN
from tests.service.calls import client_of
from tests.service.hops_client import closed, corners, item, outputs, request, square
from tests.statics import SHARED, needs_shared

PAGE = (ROOT / "docs" / "hops.md").read_text(encoding="utf-8")


def post(client, body):
    return client.post("/solve", content=json.dumps(body))


def solve(client, body):
    response = post(client, body)
    assert (response.status_code, response.json()["errors"]) == (200, [])
    assert [tree["ParamName"] for tree in response.json()["values"]] == list(OUTPUTS)
    return outputs(response.json())


def refusal(client, body):
    """Hops caches a 200 for ever, errors included, and fails on a 500."""
    response = post(client, body)
    assert (response.status_code, response.json()["values"]) == (422, [])
    (message,) = response.json()["errors"]
    return message


def carried(vault):
    return sum(z for _, _, z in vault["Reactions"])


def with_bytes(curve, changes):
    encoded = curve.Encode()
    data = bytearray(base64.b64decode(encoded["data"]))
    for place, value in changes.items():
        data[place % len(data)] = value
    return item(curve) | {"data": json.dumps(encoded | {"data": base64.b64encode(data).decode()})}


def stadium():
    """Two 4 m lines and two half circles of 2 m radius."""
    curve = rhino3dm.PolyCurve()
    curve.AppendSegment(rhino3dm.LineCurve(Point3d(0, -2, 0), Point3d(4, -2, 0)))
    curve.Append(rhino3dm.Arc(Point3d(4, -2, 0), Point3d(6, 0, 0), Point3d(4, 2, 0)))
    curve.AppendSegment(rhino3dm.LineCurve(Point3d(4, 2, 0), Point3d(0, 2, 0)))
    curve.Append(rhino3dm.Arc(Point3d(0, 2, 0), Point3d(-2, 0, 0), Point3d(0, -2, 0)))
    return curve


@pytest.fixture(scope="module")
def client(service):
    with client_of(service, {"RhinoComputeKey": TOKEN}) as client:
        yield client


def test_the_address_in_the_docs_describes_the_component(client):
    response = client.get(re.search(r"http://127\.0\.0\.1:\d+(/\S+)", PAGE)[1])
    assert "json" in response.headers["content-type"]
    described = response.json()
    assert described["InputNames"] == [parameter["Name"] for parameter in described["Inputs"]]
    assert described["OutputNames"] == [parameter["Name"] for parameter in described["Outputs"]]
    inputs = {parameter["Name"]: parameter for parameter in described["Inputs"]}
    needed = [name for name, entry in inputs.items() if entry["AtLeast"] and not entry["Default"]]
    assert (needed, inputs["Boundary"]["AtMost"]) == (["Boundary"], 1)
    assert outputs({"values": [{"ParamName": "P", **inputs["Pressure"]["Default"]}]}) == {"P": [1]}
    assert ElementTree.fromstring(described["Icon"]).tag == "{http://www.w3.org/2000/svg}svg"


def test_no_tooltip_speaks_of_the_command():
    assert [name for name, each in INPUTS.items() if re.search("--|the file", each.description)] == []


def test_the_docs_name_every_parameter():
    assert [name for name in [*INPUTS, *OUTPUTS] if f"`{name}`" not in PAGE] == []


def test_the_first_vault_of_the_docs_in_millimetres_far_from_the_origin(client):
    vault = solve(client, square(10000.0, 4e8 + 0.123, units="Millimeters", Divisions=16, Stress=5.0))
    (load_path,), (mesh,) = vault["LoadPath"], vault["Mesh"]
    assert load_path == pytest.approx(890.042, rel=1e-4)
    assert f"{load_path:.0f} kN·m" in PAGE
    assert (vault["Status"], vault["Volume"]) == (["optimal"], [pytest.approx(load_path / 5000)])
    assert vault["Gap"][0] <= 1e-4
    lengths = np.linalg.norm(np.diff(vault["Members"], axis=1)[:, 0], axis=1) / 1000
    assert lengths @ vault["Forces"] == pytest.approx(load_path)
    assert lengths @ vault["Areas"] == pytest.approx(vault["Volume"][0])
    assert carried(vault) == pytest.approx(100)
    assert vault["Thrusts"] == pytest.approx([math.hypot(x, y) for x, y, _ in vault["Reactions"]])
    vertices = [mesh.Vertices.Point3dAt(index) for index in range(len(mesh.Vertices))]
    assert mesh.IsValid and len(vertices) == 17 * 17
    assert min(vertex.X for vertex in vertices) == pytest.approx(4e8 + 0.123, abs=1e-5)
    assert max(vertex.Z for vertex in vertices) == pytest.approx(vault["Height"][0])
    assert vault["Solid"] == vault["ForceDiagram"] == vault["Prices"] == []


@pytest.mark.parametrize(
    ("units", "metre"), [("Centimeters", 100), ("Feet", 1 / 0.3048), ("Inches", 1 / 0.0254)]
)
def test_the_models_units_are_honoured(client, units, metre):
    in_metres = solve(client, square(5.0))
    assert solve(client, square(5.0 * metre, units=units))["LoadPath"] == pytest.approx(
        in_metres["LoadPath"], 1e-4
    )


@pytest.mark.parametrize(("path", "answered"), [("0", "{0}"), ("{0;0}", "{0;0}"), ("{2;0;7}", "{2;0;7}")])
def test_any_tree_path_is_read_and_the_answer_stays_in_its_branch(client, path, answered):
    body = square(path=path)
    for tree in body["values"][1:]:
        tree["InnerTree"] = {"{0}": tree["InnerTree"].get(path, [])}
    reply = post(client, body | {"dataformat": 0, "values-grasshopper": None}).json()
    assert {path for tree in reply["values"] for path in tree["InnerTree"]} == {answered}
    assert outputs(reply)["LoadPath"] == solve(client, square())["LoadPath"]


@pytest.mark.parametrize("varying", ["Boundary", "SupportPoints", "Divisions"])
@pytest.mark.parametrize("steady_path", ["{0}", "{0;0}", "{0;1}", "{2}", "{0;0;3}"])
@pytest.mark.parametrize("pattern", ["{#}", "{0;#}", "{#;0}"])
def test_no_two_vaults_of_a_batch_share_a_path(varying, steady_path, pattern):
    def reply_path(branch):
        body = square(path=steady_path)
        (tree,) = [tree for tree in body["values"] if tree["ParamName"] == varying]
        tree["InnerTree"] = {pattern.replace("#", str(branch)): tree["InnerTree"][steady_path]}
        return HopsRequest.read(body).reply_path()

    assert len(set(map(reply_path, range(5)))) == 5


@pytest.mark.parametrize(
    ("curve", "area"),
    [
        (rhino3dm.ArcCurve.CreateFromCircle(rhino3dm.Circle(3.0)), 9 * math.pi),
        (rhino3dm.Circle(3.0).ToNurbsCurve(), 9 * math.pi),
        (stadium(), 16 + 4 * math.pi),
    ],
    ids=["arc", "nurbs", "polycurve"],
)
def test_curved_outlines_with_a_hole(client, curve, area):
    hole = closed(corners(1.0, -0.5))
    vault = solve(client, request(Boundary=curve, Holes=hole, SupportCurves=curve, Pressure=2.0, Divisions=6))
    assert carried(vault) == pytest.approx(2 * (area - 1), rel=1e-3)


@needs_shared
@pytest.mark.parametrize("name", ["polylinecurve", "polycurve"])
def test_curves_as_rhino_itself_encodes_them(client, name):
    encoded = (SHARED / "grasshopper-samples" / f"rhinocommon_{name}.json").read_text(encoding="utf-8")
    curve = {"type": "Rhino.Geometry.Curve", "data": encoded}
    vault = solve(client, request(Boundary=curve, SupportCurves=curve, Divisions=20))
    decoded = rhino3dm.CommonObject.Decode(json.loads(encoded))
    samples = [decoded.PointAt(t) for t in np.linspace(decoded.Domain.T0, decoded.Domain.T1, 20000)]
    x, y = np.array([(point.X, point.Y) for point in samples]).T
    assert carried(vault) == pytest.approx(abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2, rel=1e-3)


def test_point_loads_and_rollers(client):
    points = [Point3d(1, 1, 0), Point3d(3, 2, 0)]
    edge = rhino3dm.LineCurve(Point3d(0, 0, 0), Point3d(4, 0, 0))
    assert carried(
        solve(client, square(4.0, Pressure=0.0, LoadPoints=points, LoadForces=3.0))
    ) == pytest.approx(6)
    vault = solve(client, square(4.0, RollerCurves=edge, LoadPoints=points, LoadForces=[3.0, 5.0]))
    assert carried(vault) == pytest.approx(16 + 8)
    on_rollers = [
        thrust for (x, *_), thrust in zip(vault["Supports"], vault["Thrusts"], strict=True) if 0.5 < x < 3.5
    ]
    assert on_rollers == pytest.approx([0, 0, 0], abs=1e-9)


def test_rise_self_weight_planar_and_solid(client):
    controls = {"Rise": 3.0, "UnitWeight": 24.0, "ShellThickness": 0.1, "Planar": True, "SolidThickness": 0.1}
    vault = solve(client, square(8.0, Pressure=0.0, **controls))
    assert vault["Height"] == [pytest.approx(3, rel=1e-3)]
    assert 1.05 < carried(vault) / (24 * 0.1 * 64) < 1.5
    assert any(price.startswith("rise: ") for price in vault["Prices"])
    assert vault["Solid"][0].IsClosed
    spans, thrusts = (np.diff(vault[name], axis=1)[:, 0] for name in ("Members", "ForceDiagram"))
    pushes = spans * (vault["Forces"] / np.linalg.norm(spans, axis=1))[:, None]
    assert thrusts[:, :2] == pytest.approx(pushes[:, :2], abs=1e-5)


def test_a_tied_floor_on_columns_with_its_ribs_and_footings(client):
    vault = solve(client, square(8.0, SupportPoints=[], RollerPoints=corners(8.0), TieStress=300.0))
    assert len(vault["Ties"]) == 4 and vault["TieAreas"] == pytest.approx(np.array(vault["TieForces"]) / 3e5)
    columns = np.array([[corner.X, corner.Y, 0] for corner in corners(8.0)])
    assert np.array(vault["Footings"]) == pytest.approx(columns, abs=1e-9)
    assert np.array(vault["FootingReactions"]) == pytest.approx(np.array([[0, 0, 16]] * 4), abs=1e-3)
    assert sum(rib.PointCount - 1 for rib in vault["Ribs"]) == len(vault["Members"])
    diagonals = [rhino3dm.LineCurve(*corners(8.0)[first::2]) for first in (0, 1)]
    crossed = square(8.0, SupportPoints=[], RollerPoints=corners(8.0), TieStress=300.0, TieCurves=diagonals)
    assert len(solve(client, crossed)["Ties"]) == 2


def test_capped_thrust_a_ceiling_and_headroom(client):
    free = solve(client, square(8.0))
    cap = 0.8 * max(free["Thrusts"])
    assert max(solve(client, square(8.0, MaxThrust=cap))["Thrusts"]) == pytest.approx(cap, rel=1e-3)
    doorway = rhino3dm.LineCurve(Point3d(3.5, 0, 0), Point3d(4.5, 0, 0))
    vault = solve(client, square(8.0, Divisions=8, MaxHeight=2.6, HeadroomCurves=doorway, Headroom=2.4))
    assert vault["Height"][0] <= 2.61 < free["Height"][0]
    assert min(z for ends in vault["Members"] for x, y, z in ends if math.hypot(x - 4, y) < 1e-9) >= 2.39


def test_load_cases_give_the_thickness_and_the_network_that_governs(client):
    sideways = {"type": "Rhino.Geometry.Vector3d", "data": '{"X": 0.02, "Y": 0, "Z": 0}'}
    vault = solve(client, square(8.0, Divisions=8, LiveLoad=1.0, Lateral=sideways))
    live, lateral = vault["Checks"]
    assert live.startswith("Live load needs") and lateral.startswith("Lateral needs")
    assert float(re.search(r"needs (\d+) mm", live)[1]) == pytest.approx(
        1000 * vault["ThicknessNeeded"][0], abs=1
    )
    assert len(vault["CheckMembers"]) == len(vault["CheckForces"]) > 0
    assert 0 < len(vault["Loaded"]) < 81 and vault["Verdict"] == []


def test_a_shell_is_sized_and_has_lines_of_thrust_for_members(client):
    brief = {"UnitWeight": 18.0, "LiveLoad": 1.0, "Rise": 3.0, "Smooth": 0.02, "TieStress": 300.0}
    vault = solve(client, square(8.0, Divisions=8, Masonry="auto", **brief))
    assert vault["Members"] == vault["Forces"] == vault["Ribs"] == vault["CheckMembers"] == []
    assert vault["ThrustLines"] and vault["Solid"][0].IsClosed and len(vault["BearingWidths"]) == 4
    assert len(vault["GreaterForces"]) == len(vault["LesserForces"]) == len(vault["Mesh"][0].Faces)
    assert vault["Verdict"] == ["stands"] and vault["ThicknessNeeded"] <= vault["Thickness"]
    assert vault["Checks"][0].startswith("Stands: Live load needs") and vault["Checks"][1].startswith(
        "Buckling"
    )
    assert carried(vault) == pytest.approx(64 + 18 * vault["Volume"][0], rel=0.02)
    assert sum(vault["FootingVerticals"]) >= carried(vault) + 63
    assert "(Live load)" in vault["Envelope"][-1]
    assert vault["Prices"] and not any("material" in line for line in vault["Prices"])


@pytest.mark.parametrize(("divisions", "verdict"), [(8, "too thin"), (4, "not verified")])
def test_a_shell_that_does_not_pass_says_so(client, divisions, verdict):
    vault = solve(client, square(8.0, Divisions=divisions, Masonry="0.02", UnitWeight=18.0, LiveLoad=2.0))
    assert vault["Verdict"] == [verdict] and verdict in vault["Checks"][0].lower()
    assert [needed > 0.02 for needed in vault["ThicknessNeeded"]] == [True] * (verdict == "too thin")


@pytest.mark.parametrize(("friction", "verdict"), [(0.8, "stands"), (0.05, "falls")])
def test_blocks_come_with_their_courses_and_verdict(client, friction, verdict):
    brief = {"Masonry": "0.12", "UnitWeight": 23.0, "Rise": 1.6, "BlockSize": 0.55, "Friction": friction}
    points = [Point3d(x, y, 0) for x, y in CORNERS]
    vault = solve(client, request(Boundary=closed(points), SupportPoints=points, Divisions=10, **brief))
    assert len(vault["Blocks"]) == len(vault["BlockNames"]) > 50
    assert all(block.IsClosed for block in vault["Blocks"])
    assert vault["BlockCourses"] == [int(name.split("-")[0]) for name in vault["BlockNames"]]
    assert vault["Springers"] == [0, 1, 2, 3]
    assert vault["BlockVerdict"] == [verdict] and verdict[:-1] in vault["BlockChecks"][0].lower()
    assert bool(vault["MovingBlocks"]) == (vault["FrictionNeeded"] > [friction]) == (verdict == "falls")


def test_supports_keep_their_levels(client):
    vault = solve(client, square(8.0, SupportPoints=corners(8.0, levels=(0, 1, 3, 0))))
    assert sorted(z for *_, z in vault["Supports"]) == pytest.approx([0, 0, 1, 3])


def test_simplify_trades_material_for_members(client):
    free, simple = (solve(client, square(Divisions=8, Simplify=share)) for share in (0.0, 0.05))
    assert len(simple["Members"]) < len(free["Members"])
    assert simple["Prices"][0].endswith(
        f"{len(simple['Members'])} members in place of {len(free['Members'])}"
    )


def test_warnings_reach_the_component(client):
    assert any("units" in warning for warning in post(client, square(20000.0)).json()["warnings"])


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (request(), "^Boundary: nothing is wired"),
        (square(Boundary=rhino3dm.PolylineCurve(corners())), r"^Boundary: the curve is open.*\(0, 1\)"),
        (square(Boundary=rhino3dm.Point(Point3d(0, 0, 0))), "^Boundary: this is not a valid Rhino curve"),
        (square(Holes={"type": "Rhino.Geometry.Curve", "data": "{}"}), "^Holes: this is not a valid"),
        (square(SupportPoints=[]), "^SupportPoints, SupportCurves: there are none"),
        (square(SupportCurves=closed(corners(1.0, 5.0))), "^SupportCurves: "),
        (square(SupportPoints=[*corners(), Point3d(5, 7, 0)]), r"^SupportPoints: .*\(5, 7\)"),
        (square(SupportPoints=1.0), "^SupportPoints: expected a valid point"),
        (square(Connectivity="pattern"), r"Look at \(.* more\.$"),
        (square(Divisions=0), "^Divisions: should be greater"),
        (square(Divisions=[4, 5]), "^Divisions: takes one value"),
        (square(Divisions=5000), "nodes"),
        (square(Pressure=0.0), "^Pressure, LoadPoints: there are none"),
        (square(Pressure=math.nan), "^Pressure: expected a valid number"),
        (square(TimeLimit=-1.0), "^TimeLimit: must be greater than 0"),
        (square(ShellThickness=0.1), "^UnitWeight: "),
        (square(LoadPoints=corners(), LoadForces=[1.0, 2.0]), "^LoadForces: 2 for 4"),
        (square(HeadroomCurves=closed(corners())), "^Headroom: 0 for 1"),
        (square(HeadroomCurves=closed(corners()), Headroom=1.0, MaxHeight=2.0), "^Headroom: "),
        (square(MaxHeight=-1.0), "^MaxHeight: "),
        (square(MaxThrust=-1.0), "^MaxThrust: "),
        (square(TieCurves=closed(corners())), "^TieStress: "),
        (square(LiveLoad=-1.0), "^LiveLoad: "),
        (square(Masonry="0.1"), "^UnitWeight: "),
        (square(Masonry="thick", UnitWeight=18.0), "^Masonry: expected a length"),
        (square(Masonry="auto", UnitWeight=18.0), "^Masonry: .*needs a case"),
        (square(Masonry="0.1", UnitWeight=18.0, Planar=True), "^Planar: "),
        (square(BlockSize=0.2, UnitWeight=18.0), "^Masonry: "),
        (square(Masonry="0.1", UnitWeight=18.0, Friction=0.5), "^BlockSize: "),
        (square(Smooth=5.0), "^Smooth: "),
        (square(Radius=1.0), "no input Radius"),
        (square(units="Yards"), "units are Yards"),
        ({"boundary": []}, "not a Hops request.*/v1/solve"),
        ({"values": [{"ParamName": "\ud800"}]}, "Hops request|no input"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_is_named_on_the_component(client, body, words):
    assert re.search(words, refusal(client, body))


def test_a_curve_that_hangs_opennurbs_is_refused_and_the_service_lives_on(client):
    # A huge length in the header of the archive's first chunk.
    assert re.search(
        "damaged|not a valid", refusal(client, square(Boundary=with_bytes(stadium(), {11: 127})))
    )
    assert solve(client, square(3.0))["Status"] == ["optimal"]


@pytest.mark.parametrize("seed", range(12))
def test_a_curve_with_a_wrong_byte_gives_a_vault_or_a_refusal(client, seed):
    chance = random.Random(seed)
    curve = with_bytes(closed(corners()), {chance.randrange(24, 240): chance.randrange(256)})
    response = post(client, square(Boundary=curve))
    assert (response.status_code, bool(response.json()["errors"])) in ((200, False), (422, True))


def test_a_solve_is_limited_to_less_than_hops_waits():
    (limit,) = wires_of(HopsRequest.read(square()))["TimeLimit"]
    assert limit + routes.TIME_MARGIN < 100
    assert f"{limit} s" in PAGE


def test_a_request_stuck_in_the_queue_is_answered_in_time(monkeypatch):
    async def never(*_, **__):
        await asyncio.Event().wait()

    monkeypatch.setattr(routes, "call_for", never)
    monkeypatch.setattr(routes, "TIME_MARGIN", 0)
    posted = HopsRequest.read(square(TimeLimit=0.01))
    with pytest.raises(LierneError, match="busy"):
        asyncio.run(routes._solve_in_time(None, posted, wires_of(posted)))


@pytest.mark.parametrize("number", [0.0, 75, -0.125, 0.1 + 0.2, 1e22, -5e-324, 123456789.12345679])
def test_numbers_are_exact_and_have_no_decimal_point(number):
    data = number_item(number)["data"]
    assert re.fullmatch(r"-?\d+E-?\d+", data)
    assert json.loads(data) == number


def test_released_parameters_keep_their_names_and_places():
    described = description()
    assert " ".join(described["InputNames"]).startswith(
        "Boundary Holes SupportPoints SupportCurves Pressure Divisions RollerCurves LoadPoints LoadForces "
        "Connectivity Stress Rise UnitWeight ShellThickness Planar Simplify SolidThickness TimeLimit "
        "Grid MaxHeight HeadroomCurves Headroom RollerPoints MaxThrust TieStress TieCurves TieCost LiveLoad "
        "Lateral Smooth Masonry "
        "BlockSize Friction Gridshell Cell Pattern BucklingFactor"
    )
    assert " ".join(described["OutputNames"]).startswith(
        "Mesh Members Forces LoadPath Volume Areas Height Supports Reactions Thrusts ForceDiagram Solid "
        "Status Gap Prices Ribs Ties TieForces TieAreas Footings FootingReactions Checks ThicknessNeeded "
        "CheckMembers CheckForces Verdict Loaded Envelope FootingThrusts FootingVerticals "
        "FootingLeastVerticals Thickness ThrustLines GreaterForces LesserForces ShellStress BearingWidths "
        "Blocks BlockNames BlockCourses Springers BlockVerdict BlockChecks MovingBlocks FrictionNeeded "
        "Frame Sections Marks Utilisations FrameMass FrameBuckling FrameDeflection BuckledShape FrameSummary"
    )

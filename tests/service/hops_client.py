"""Writes requests and reads replies as Hops 0.16 does (src/hops/RemoteDefinition.cs of compute.rhino3d)."""

import json

import rhino3dm
from rhino3dm import Point3d

from lierne.service.hops.parameters import INPUTS

_DOTNET_TYPES = {float: "System.Double", int: "System.Int32", bool: "System.Boolean", str: "System.String"}


def item(value):
    if isinstance(value, dict):
        return value
    if isinstance(value, Point3d):
        return {"type": "Rhino.Geometry.Point3d", "data": json.dumps({a: getattr(value, a) for a in "XYZ"})}
    if isinstance(value, rhino3dm.GeometryBase):
        return {"type": f"Rhino.Geometry.{type(value).__name__}", "data": json.dumps(value.Encode())}
    return {"type": _DOTNET_TYPES[type(value)], "data": json.dumps(value)}


def request(units="Meters", path="{0}", **inputs):
    """Every input is sent, wired or not."""
    wires = {name: [] for name in INPUTS} | {
        name: value if isinstance(value, list) else [value] for name, value in inputs.items()
    }
    return {
        "absolutetolerance": 0.001,
        "angletolerance": 1.0,
        "modelunits": units,
        "dataversion": 7,
        "algo": None,
        "pointer": "hops/vault",
        "cachesolve": True,
        "values": [
            {"InnerTree": {path: [item(value) for value in values]} if values else {}, "ParamName": name}
            for name, values in wires.items()
        ],
    }


def outputs(reply):
    return {
        tree["ParamName"]: [_value(entry) for branch in tree["InnerTree"].values() for entry in branch]
        for tree in reply["values"]
    }


def _value(entry):
    data = entry["data"].strip('"')
    match entry["type"]:
        case "System.String":
            return data
        case "System.Double":
            # As .NET reads it in a German locale, where a point separates thousands.
            return float(data.replace(".", "").replace(",", "."))
        case "Rhino.Geometry.Point3d" | "Rhino.Geometry.Vector3d":
            return [json.loads(data)[axis] for axis in "XYZ"]
        case "Rhino.Geometry.Line":
            return [[json.loads(data)[end][axis] for axis in "XYZ"] for end in ("From", "To")]
        case "Rhino.Geometry.Mesh" | "Rhino.Geometry.Curve":
            return rhino3dm.CommonObject.Decode(json.loads(data))
    raise AssertionError(f"Hops cannot convert a {entry['type']}")


def corners(span=1.0, origin=0.0, levels=(0, 0, 0, 0)):
    places = [(0, 0), (span, 0), (span, span), (0, span)]
    return [Point3d(origin + x, origin + y, z) for (x, y), z in zip(places, levels, strict=True)]


def closed(points):
    return rhino3dm.PolylineCurve([*points, points[0]])


def square(span=1.0, origin=0.0, **inputs):
    points = corners(span, origin)
    return request(**{"Boundary": closed(points), "SupportPoints": points, "Divisions": 4, **inputs})

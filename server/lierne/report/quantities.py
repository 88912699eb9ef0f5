"""Volumes, masses and embodied carbon: of the ties, the shell and the solid."""

from typing import TypedDict

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.form.solid import thicken
from lierne.problem import Material, Problem, Ties
from lierne.report.forces import Axial
from lierne.result import ShellQuantities, Solid, TieForces
from lierne.units import METRES_PER_UNIT


class Weighed(TypedDict, total=False):
    mass: float
    carbon: float


def mass_and_carbon(material: Material | Ties | None, volume: float) -> Weighed:
    if material is None or material.density is None:
        return {}
    mass = volume * material.density
    if material.carbon_factor is None:
        return {"mass": mass}
    return {"mass": mass, "carbon": mass * material.carbon_factor}


def tie_forces(problem: Problem, ties: Axial) -> TieForces | None:
    if problem.ties is None:
        return None
    strength = 1000 * problem.ties.stress
    volume = ties.load_path / strength
    return TieForces(
        members=ties.members.tolist(),
        forces=ties.forces.tolist(),
        areas=(ties.forces / strength).tolist(),
        volume=volume,
        **mass_and_carbon(problem.ties, volume),
    )


def shell_of(problem: Problem, nodes: Floats, triangles: Indices) -> ShellQuantities | None:
    if problem.self_weight is None or problem.self_weight.thickness is None:
        return None
    thickness = problem.self_weight.thickness
    metres = METRES_PER_UNIT[problem.units]
    first, second, third = nodes[triangles.T] * metres
    area = float(np.linalg.norm(np.cross(second - first, third - first), axis=1).sum() / 2)
    volume = area * thickness * metres
    return ShellQuantities(
        thickness=thickness, area=area, volume=volume, **mass_and_carbon(problem.material, volume)
    )


def solid_of(problem: Problem, nodes: Floats, triangles: Indices) -> Solid | None:
    if problem.solid is None or not len(triangles):
        return None
    thickness = problem.solid.thickness
    vertices, faces, volume = thicken(nodes, triangles, thickness)
    volume *= METRES_PER_UNIT[problem.units] ** 3
    return Solid(
        vertices=vertices.tolist(),
        faces=faces.tolist(),
        thickness=thickness,
        volume=volume,
        **mass_and_carbon(problem.material, volume),
    )

"""A design as the caller's result: their coordinates, their units, and what they should know."""

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.controls.cautions import stray_members, unfinished
from lierne.controls.design import Design
from lierne.controls.scaling import ScaledProblem
from lierne.controls.shape import Shape
from lierne.controls.solver import Solver
from lierne.controls.vault import Vault
from lierne.form.force_diagram import reciprocal
from lierne.form.ribs import chain_ribs
from lierne.form.solid import thicken
from lierne.optimize.backend import Stalled
from lierne.optimize.graph import differences, resultants
from lierne.problem import Problem
from lierne.result import ForceDiagram, Mesh, Result, Solid, Stats, SupportForce
from lierne.units import METRES_PER_UNIT

_NO_SOLID = "No solid was made, because the plan is only lines and has no surface to thicken."


def report(problem: Problem, scaled: ScaledProblem, design: Design, shape: Shape, solver: Solver) -> Result:
    plan = scaled.plan
    vault = design.vault
    members = vault.network.bars.ends
    spans = differences(members, shape.nodes)
    lengths = np.linalg.norm(spans, axis=1)
    forces = vault.network.density * lengths * scaled.kilonewtons
    thrusts = forces * np.hypot(spans[:, 0], spans[:, 1]) / lengths
    reactions = _reactions(vault, spans) * scaled.kilonewtons + 0.0  # adding zero clears negative zeros
    load_path = float(forces @ lengths) * plan.frame.metres
    bound = _checked_bound(design.lower_bound * scaled.kilonewton_metres, load_path)
    gap = load_path / bound - 1 if bound else None
    optimal = gap is not None and gap <= problem.solver.tolerance
    volume = load_path / (1000 * problem.stress)
    mass, carbon = _mass_and_carbon(problem, volume)
    nodes = plan.frame.to_caller(shape.nodes)
    triangles = shape.triangles
    log = solver.log
    vertices = nodes.tolist()
    return Result(
        units=problem.units,
        status="optimal" if optimal else "feasible",
        locally_optimal=optimal or (design.refined.converged and not design.simplified),
        load_path=load_path,
        lower_bound=bound,
        gap=gap,
        volume=volume,
        rise=vault.rise * plan.frame.size,
        mass=mass,
        carbon=carbon,
        nodes=vertices,
        members=members.tolist(),
        forces=forces.tolist(),
        areas=(forces / (1000 * problem.stress)).tolist(),
        ribs=chain_ribs(shape.nodes, members, forces),
        loads=(vault.loads * scaled.kilonewtons + 0.0).tolist(),
        reactions=reactions.tolist(),
        supports=[
            SupportForce(
                node=node, type=kind, thrust=np.hypot(*reactions[node, :2]), vertical=reactions[node, 2]
            )
            for node, kind in sorted(plan.support_types.items())
        ],
        mesh=Mesh(vertices=vertices, faces=triangles.tolist()) if len(triangles) else None,
        force_diagram=_force_diagram(shape.nodes[:, :2], members, thrusts) if problem.layout.planar else None,
        solid=_solid(problem, nodes, triangles),
        heights=problem.heights,
        prices=list(design.prices),
        warnings=[
            *plan.warnings,
            *log.warnings,
            *unfinished(log.clock, optimal or design.refined.converged),
            *stray_members(problem, plan, shape, members),
            *([_NO_SOLID] if problem.solid and not len(triangles) else []),
        ],
        stats=Stats(
            seconds=log.clock.seconds(),
            rounds=log.rounds,
            steps=solver.backend.steps + solver.refinement.steps,
            potential_members=plan.potential_members,
            active_members=log.active_members,
            backend=solver.backend.name,
            grid=plan.grid,
        ),
    )


def _reactions(vault: Vault, spans: Floats) -> Floats:
    """Whatever no support holds must be nothing: this is the last check of every result."""
    network = vault.network
    ground = network.ground
    needed = -(vault.loads + resultants(len(ground.xy), network.bars.ends, spans, network.density))
    across = np.einsum("nij,nj->ni", ground.held_horizontally, needed[:, :2])
    reactions = np.column_stack([across, needed[:, 2] * ground.held_vertically])
    if not np.abs(needed - reactions).sum() <= 1e-7 * np.abs(vault.loads).sum():
        raise Stalled("its answer failed the last check of equilibrium")
    return reactions


def _checked_bound(bound: float, load_path: float) -> float:
    """Rounding may put a bound a hair above the vault that it bounds. One further above is a fault."""
    if not bound <= load_path * (1 + 1e-5):
        raise Stalled("its lower bound is above the vault that it found")
    return min(max(bound, 0.0), load_path)


def _mass_and_carbon(problem: Problem, volume: float) -> tuple[float | None, float | None]:
    if problem.material is None:
        return None, None
    mass = volume * problem.material.density
    factor = problem.material.carbon_factor
    return mass, None if factor is None else mass * factor


def _force_diagram(xy: Floats, members: Indices, thrusts: Floats) -> ForceDiagram:
    vertices, edges = reciprocal(xy, members, thrusts)
    return ForceDiagram(vertices=vertices.tolist(), edges=edges.tolist())


def _solid(problem: Problem, nodes: Floats, triangles: Indices) -> Solid | None:
    if problem.solid is None or not len(triangles):
        return None
    thickness = problem.solid.thickness
    vertices, faces, volume = thicken(nodes, triangles, thickness)
    volume *= METRES_PER_UNIT[problem.units] ** 3
    mass, carbon = _mass_and_carbon(problem, volume)
    return Solid(
        vertices=vertices.tolist(),
        faces=[list(face) for face in faces],
        thickness=thickness,
        volume=volume,
        mass=mass,
        carbon=carbon,
    )

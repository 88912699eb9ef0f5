"""A design as the caller's result: their coordinates, their units, and what they should know."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain

import numpy as np

from lierne.arrays import Floats
from lierne.brief.scaling import ScaledProblem
from lierne.checks.running import Outcome
from lierne.clock import Clock
from lierne.compiled import compiler_warnings, serial_blas
from lierne.form.force_diagram import reciprocal
from lierne.form.ribs import chain_ribs
from lierne.memory import Found
from lierne.optimize.backend import Stalled
from lierne.problem import Problem
from lierne.report import cautions
from lierne.report.checks import check_of, warnings_of
from lierne.report.envelope import envelope_of, uplift_warnings
from lierne.report.footings import footings
from lierne.report.forces import Axial, forces_in
from lierne.report.quantities import mass_and_carbon, price_of, solid_of, tie_forces
from lierne.report.shell import material_of, shell_of, stress_warnings
from lierne.result import ForceDiagram, Mesh, Result, Stats, SupportForce
from lierne.vault.shape import VaultShape


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A result's many small lists have no cycles, but set off collections that read all of Numba."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def report(
    problem: Problem, scaled: ScaledProblem, found: Found, outcomes: list[Outcome], clock: Clock
) -> Result:
    plan = scaled.plan
    design = found.design
    shape = found.shape
    effort = found.effort
    vault = design.vault
    forces = forces_in(scaled, vault.network, shape.nodes, vault.loads)
    struts = forces.struts
    load_path = struts.load_path + scaled.ground.tie_cost * forces.ties.load_path
    bound = _checked_bound(design.lower_bound * scaled.kilonewton_metres, load_path)
    gap = load_path / bound - 1 if bound else None
    optimal = gap is not None and gap <= problem.solver.tolerance
    volume = struts.load_path / (1000 * problem.stress)
    nodes = plan.frame.to_caller(shape.nodes)
    vertices = nodes.tolist()
    checks = [check_of(problem, scaled, outcome) for outcome in outcomes]
    carried = footings(problem, plan, nodes, forces.reactions)
    envelope = envelope_of(problem, scaled, shape.nodes, forces, carried, outcomes)
    gridshell, about_the_frame = None, list[str]()
    if problem.gridshell:
        from lierne.report.gridshell import gridshell_of  # which imports much of SciPy

        with serial_blas():
            gridshell, envelope, about_the_frame = gridshell_of(problem, plan, shape, struts, clock)
    shell = shell_of(problem, scaled, vault, shape, envelope)
    blocks, about_blocks = None, list[str]()
    if problem.shell and problem.shell.blocks:
        from lierne.report.blocks import block_warnings, blocks_of  # which import much of SciPy

        blocks = blocks_of(problem, plan, shape, outcomes, checks, clock)
        about_blocks += block_warnings(problem, blocks)
    # A shell's thrust is left spread over many lines, a little short of the optimum.
    is_lightest = design.refined.converged and not (design.is_traded or problem.shell)
    return Result(
        units=problem.units,
        status="optimal" if optimal else "feasible",
        locally_optimal=optimal or is_lightest,
        load_path=load_path,
        lower_bound=bound,
        gap=gap,
        volume=volume,
        rise=vault.rise * plan.frame.size,
        **mass_and_carbon(problem.material, volume),
        nodes=vertices,
        members=struts.members.tolist(),
        forces=struts.forces.tolist(),
        thrusts=struts.thrusts.tolist() if problem.shell else None,
        areas=(struts.forces / (1000 * problem.stress)).tolist(),
        ribs=[] if problem.shell else chain_ribs(shape.nodes, struts.members, struts.forces),
        loads=forces.loads.tolist(),
        reactions=forces.reactions.tolist(),
        supports=_support_forces(scaled, forces.reactions),
        footings=carried,
        envelope=envelope,
        ties=tie_forces(problem, forces.ties),
        mesh=Mesh(vertices=vertices, faces=shape.triangles.tolist()) if len(shape.triangles) else None,
        force_diagram=_force_diagram(shape, struts) if problem.layout.planar else None,
        solid=solid_of(problem, material_of(problem), nodes, shape.triangles),
        shell=shell,
        blocks=blocks,
        gridshell=gridshell,
        checks=checks,
        heights=problem.heights,
        prices=[price_of(problem, scaled, change) for change in design.changes],
        warnings=[
            *chain(*map(partial(warnings_of, problem), checks)),
            *about_blocks,
            *about_the_frame,
            *uplift_warnings(envelope),
            *stress_warnings(problem, shell),
            *plan.warnings,
            *chain(*(outcome.case.warnings for outcome in outcomes)),
            *effort.warnings,
            *cautions.unfinished(clock, optimal or design.refined.converged),
            *cautions.made_tall_by_caps(problem, plan, vault),
            *cautions.lightly_loaded(scaled, vault),
            *cautions.unused_supports(problem, plan, struts.members),
            *cautions.unused_ties(problem, vault),
            *cautions.stray_members(problem, plan, shape, struts.members),
            *cautions.missing_solid(problem, shape),
            *compiler_warnings(),
        ],
        stats=Stats(
            seconds=clock.seconds(),
            rounds=effort.rounds,
            steps=effort.steps,
            potential_members=plan.potential_members,
            active_members=effort.active_members,
            backend=effort.backend,
            grid=plan.grid,
        ),
    )


def _checked_bound(bound: float, load_path: float) -> float:
    """Rounding may put a bound just above the vault that it bounds. One further above is a fault."""
    if not bound <= load_path * (1 + 1e-5):
        raise Stalled("its lower bound is above the vault that it found")
    return min(max(bound, 0.0), load_path)


def _support_forces(scaled: ScaledProblem, reactions: Floats) -> list[SupportForce]:
    return [
        SupportForce(node=node, type=kind, thrust=np.hypot(*reactions[node, :2]), vertical=reactions[node, 2])
        for node, kind in sorted(scaled.plan.support_types.items())
    ]


def _force_diagram(shape: VaultShape, struts: Axial) -> ForceDiagram:
    vertices, edges = reciprocal(shape.nodes[:, :2], struts.members, struts.thrusts)
    return ForceDiagram(vertices=vertices.tolist(), edges=edges.tolist())

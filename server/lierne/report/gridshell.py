"""The lightest of a problem's frames, in the caller's units."""

import logging
from collections.abc import Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from lierne.arrays import Indices
from lierne.brief.scaling import symmetric_triangles
from lierne.checks.loads import loads_of_cases
from lierne.clock import Clock
from lierne.geometry import NO_PAIRS, distinct_pairs
from lierne.gridshell.assessment import Assessment, Slides, Trial
from lierne.gridshell.frame import Mechanism
from lierne.gridshell.patterns import Panes, paired, triangulated
from lierne.gridshell.sections import Sections, material_named
from lierne.gridshell.sizing import MOST_ROUNDS, Sized, TooLight, sized
from lierne.gridshell.structure import Structure
from lierne.optimize.backend import OutOfTime
from lierne.plan import Plan
from lierne.plan.grids.footprint import Footprint
from lierne.problem import Problem
from lierne.problem_gridshell import Section
from lierne.report import frame_refusals
from lierne.report.forces import Axial
from lierne.report.frame_envelope import frame_envelope
from lierne.result import Envelope
from lierne.result_gridshell import (
    Combination,
    Cut,
    FrameProperties,
    FrameSupport,
    Gridshell,
    LoadCase,
    Pattern,
    Rectangle,
    Tube,
)
from lierne.units import METRES_PER_UNIT
from lierne.vault.shape import VaultShape

logger = logging.getLogger(__name__)

_STATIONS = 5
# About what a pane of glass can be bent to when it is cold.
_MOST_WARP = 0.01
Named = TypeVar("Named", LoadCase, Combination)


class Framed(NamedTuple):
    gridshell: Gridshell
    envelope: Envelope
    warnings: list[str]


def gridshell_of(problem: Problem, plan: Plan, shape: VaultShape, struts: Axial, clock: Clock) -> Framed:
    options = problem.gridshell
    assert options is not None
    material = options.material
    if isinstance(material, str):
        material = material_named(material, problem.units)
    else:
        frame_refusals.refuse_huge_sections(material.sections, plan.frame.size, problem.units)
    listed = Sections.of(material.sections, METRES_PER_UNIT[problem.units])
    order = np.argsort(listed.areas, kind="stable")
    cases = loads_of_cases(problem, plan)
    warnings = [warning for case in cases for warning in case.warnings]
    drawn = plan.lumping.nodes.pattern
    drawn = NO_PAIRS if drawn is None else drawn
    span = Footprint(plan.lumping.context, plan.lumping.nodes.region).span * plan.frame.metres

    frames: dict[Pattern, Sized] = {}
    failures: dict[Pattern, TooLight] = {}
    for pattern, panes in _patterns(options.pattern, plan, shape, drawn, struts):
        structure = Structure(problem, options, material, plan, panes, drawn, cases, span)
        logger.info("Sizing %s, of %d members.", pattern, len(structure.frame.members))
        try:
            frames[pattern] = sized(structure, listed[order], clock.expired)
        except TooLight as failure:
            failures[pattern] = failure
        except Slides as failure:
            raise frame_refusals.sliding(problem, failure) from None
        except Mechanism:
            raise frame_refusals.mechanism() from None
        except OutOfTime:
            if not frames:
                raise frame_refusals.out_of_time() from None
            warnings.append(f'Time ran out before "{pattern}" was sized, so a lighter frame may exist.')
            break
    if not frames:
        raise frame_refusals.too_light(min(failures.values(), key=lambda each: each.assessment.excess))
    masses = {pattern: float(each.assessment.masses.sum()) for pattern, each in frames.items()}
    lightest = min(masses, key=masses.__getitem__)
    sections = [material.sections[number] for number in order[frames[lightest].choice]]
    gridshell = _written(problem, lightest, frames[lightest], sections, dict.fromkeys(failures) | masses)
    return Framed(
        gridshell,
        frame_envelope(problem, frames[lightest].assessment, gridshell.material),
        [*warnings, *_cautions(gridshell)],
    )


def _patterns(
    asked: str, plan: Plan, shape: VaultShape, drawn: Indices, struts: Axial
) -> Iterator[tuple[Pattern, Panes]]:
    """Each once: on some plans two of them are one mesh."""
    cells = symmetric_triangles(plan)
    # To the micrometre, so that a level member is exactly level in the engineer's program.
    nodes = (shape.nodes * plan.frame.metres).round(6)
    triangles = triangulated(nodes, plan.xy, cells, drawn, np.ones(len(drawn)))
    network = triangles if len(drawn) else triangulated(nodes, plan.xy, cells, struts.members, struts.thrusts)
    patterns: dict[Pattern, Panes] = {
        "triangles": triangles,
        "quads": paired(triangles, drawn),
        "network": network,
    }
    seen = set()
    for pattern, panes in patterns.items():
        edges = distinct_pairs(panes.sides).tobytes()
        if asked in ("auto", pattern) and edges not in seen:
            seen.add(edges)
            yield pattern, panes


def _written(
    problem: Problem,
    pattern: Pattern,
    found: Sized,
    sections: list[Section],
    masses: dict[Pattern, float | None],
) -> Gridshell:
    assessment = found.assessment
    structure = assessment.structure
    frame, material, plan = structure.frame, structure.material, structure.plan
    metres = METRES_PER_UNIT[problem.units]
    mass = float(assessment.masses.sum())
    given = problem.material.carbon_factor if problem.material else None
    carbon_factor = material.carbon_factor if given is None else given
    load_cases: dict[str, LoadCase] = {}
    combinations: dict[str, Combination] = {}
    for trial in assessment.trials:
        factors = {}
        for factor, action in trial.combination.terms:
            loads = (action.loads(assessment.weights) + 0.0).tolist()
            load_case = LoadCase(name=action.name, permanent=action.is_permanent, loads=loads)
            factors[_added_uniquely(load_cases, load_case)] = factor
        _added_uniquely(combinations, _combination(assessment, trial, factors, metres))
    mode = assessment.first_to_buckle.modes[0]
    buckled = assessment.analysis.shape_of(mode, _STATIONS)
    placed = list(map(_placed, sections, frame.axes[:, 1].tolist()))
    return Gridshell(
        pattern=pattern,
        masses=masses,
        mass=mass,
        mass_per_area=mass / (plan.lumping.nodes.region.area * plan.frame.metres**2),
        carbon=None if carbon_factor is None else mass * carbon_factor,
        utilisation=assessment.utilisations.max(),
        buckling_factor=mode.factor,
        deflection=assessment.most_deflected.deflections.max() / metres,
        allowed_deflection=structure.most_deflection / metres,
        warp=structure.panes.warps.max().round(9),
        material=FrameProperties.model_validate(material.model_dump() | {"carbon_factor": carbon_factor}),
        nodes=(frame.nodes / metres + plan.frame.origin).tolist(),
        members=frame.members.tolist(),
        faces=structure.panes.faces,
        sections=placed,
        utilisations=assessment.utilisations.tolist(),
        ties=np.flatnonzero(structure.is_tie).tolist(),
        supports=[
            FrameSupport(node=node, held=np.pad(frame.held[node], (0, 3)).tolist())
            for node in np.intersect1d(np.flatnonzero(frame.held[:, 2]), frame.members).tolist()
        ],
        cutting_list=_cutting_list(found, metres),
        load_cases=list(load_cases.values()),
        combinations=list(combinations.values()),
        buckled_under=min(combinations.values(), key=lambda each: each.buckling_factor).name,
        buckled_shape=(buckled / np.linalg.norm(buckled, axis=2).max()).round(4).tolist(),
        rounds=found.rounds,
    )


def _added_uniquely(known: dict[str, Named], new: Named) -> str:
    """Under a name of its own, since a caller's case may be called anything."""
    while known.setdefault(new.name, new) != new:
        new = new.model_copy(update={"name": f"{new.name}'"})
    return new.name


def _placed(section: Section, up: list[float]) -> Tube | Rectangle:
    if section.diameter and section.wall:
        return Tube(diameter=section.diameter, wall=section.wall)
    return Rectangle.model_validate({"width": section.width, "depth": section.depth, "up": up})


def _cutting_list(found: Sized, metres: float) -> list[Cut]:
    """The heaviest section first, and in each the longest."""
    lengths = found.assessment.structure.frame.lengths
    kinds, kind = np.unique(np.column_stack([-found.choice, -lengths.round(3)]), axis=0, return_inverse=True)
    return [
        Cut(
            mark=f"M{number + 1}",
            length=-length / metres,
            members=np.flatnonzero(kind.ravel() == number).tolist(),
            mass=found.assessment.masses[kind.ravel() == number].sum(),
        )
        for number, length in enumerate(kinds[:, 1])
    ]


def _combination(
    assessment: Assessment, trial: Trial, factors: dict[str, float], metres: float
) -> Combination:
    return Combination(
        name=trial.combination.name,
        case=trial.combination.case,
        factors=factors,
        loads=trial.loads.tolist(),
        utilisation=assessment.utilisation(trial.forces, assessment.sections).max(),
        buckling_factor=trial.modes[0].factor,
        deflection=trial.deflections.max() / metres,
    )


def _cautions(gridshell: Gridshell) -> Iterator[str]:
    if gridshell.rounds == MOST_ROUNDS:
        yield "The sizing did not settle, so every member has the heaviest section on the list."
    if gridshell.warp > _MOST_WARP:
        yield (
            f"Four-sided panes are warped by up to {gridshell.warp:.1%} of their diagonal, and flat glass "
            f'takes about {_MOST_WARP:.0%}. For flat panes, set "gridshell.pattern" to "triangles".'
        )

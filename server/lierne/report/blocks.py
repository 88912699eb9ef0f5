"""A shell's blocks in the caller's units, and their warnings."""

from collections.abc import Iterator

import numpy as np

from lierne.arrays import Floats
from lierne.blocks.masonry import Loading, Masonry, TooMany, masonry_on
from lierne.blocks.sheet import sheet_on
from lierne.blocks.statics import UNKNOWN, Judgement
from lierne.checks.middle import Middle
from lierne.checks.running import Outcome, Worst
from lierne.checks.tributaries import Tributaries
from lierne.clock import Clock
from lierne.geometry import sides
from lierne.plan import Plan
from lierne.problem import BlockOptions, Case, Problem
from lierne.report.block_refusals import refuse_the_plan, refuse_the_size, too_many, unsound
from lierne.report.shell import material_of
from lierne.result import BlockCheck, Blocks, Check, Joint, Mesh
from lierne.units import METRES_PER_UNIT
from lierne.vault.shape import VaultShape


def blocks_of(
    problem: Problem,
    plan: Plan,
    shape: VaultShape,
    outcomes: list[Outcome],
    checks: list[Check],
    clock: Clock,
) -> Blocks:
    shell = problem.shell
    assert shell and shell.blocks and not isinstance(shell.thickness, str)
    size = shell.blocks.size
    nodes = shape.nodes * plan.frame.size
    refuse_the_plan(problem, plan)
    refuse_the_size(size, shell.thickness, problem.units, nodes, shape.triangles)
    sheet = sheet_on(nodes / size, shape.triangles, plan.held_vertically)
    cube = shell.unit_weight * (size * METRES_PER_UNIT[problem.units]) ** 3
    polygons = sheet.tributaries * size / plan.frame.size
    tributaries = Tributaries(plan, polygons, sheet.triangles.ravel(), sheet.normals, sheet.spread)

    def loading(imposed: Floats, case: Case | None, should_stand: bool) -> Loading:
        loads = problem.loads if case is None or case.loads is None else case.loads
        at_points = plan.lump_loads([load for load in loads if load.point], "loads", [])
        forces = sheet.spread(imposed - at_points) + sheet.at_nodes(at_points) + tributaries.correction(loads)
        return Loading(forces / cube, np.append((case and case.lateral) or [0, 0], -1.0), should_stand)

    middle = Middle(shape, sides(shape.triangles))
    loadings = [loading(plan.loads, None, True)]
    for outcome, check in zip(outcomes, checks, strict=True):
        imposed = outcome.case.on_vault(plan, np.zeros(len(nodes)), middle)
        if isinstance(outcome.own, Worst):
            imposed[:, 2] -= outcome.case.moving * outcome.own.pattern
        loadings.append(loading(imposed, outcome.case.case, check.verdict == "stands"))
    try:
        masonry = masonry_on(
            sheet, shell.thickness / size, shell.blocks.friction, loadings, clock.seconds_left
        )
    except TooMany as many:
        raise too_many(many.count, size, problem.units) from None
    if masonry is None:
        raise unsound(size, problem.units)
    cases = {}
    for judgement, outcome, check in zip(masonry.judgements[1:], outcomes, checks, strict=True):
        # A moving load was tried in one place. Only the shell's own verdict speaks for the others.
        is_unsure = outcome.case.moving.any() and check.verdict != "stands"
        cases[check.name] = UNKNOWN if is_unsure and judgement.verdict == "stands" else judgement
    return _written(problem, plan, shell.blocks, masonry, cases)


def _written(
    problem: Problem, plan: Plan, options: BlockOptions, masonry: Masonry, cases: dict[str, Judgement]
) -> Blocks:
    """Course by course, and in each from the east round to the north."""
    cutting = masonry.cutting
    x, y, _ = cutting.centres.T
    course = np.unique(cutting.course, return_inverse=True)[1] + 1
    order = np.lexsort([np.hypot(x, y), (np.arctan2(y, x) + 1e-3).round(6) % (2 * np.pi), course])
    place = np.argsort(order)
    blocks = [cutting.blocks[number] for number in order]
    course = course[order]
    in_course = np.arange(len(course)) - np.searchsorted(course, course) + 1
    volumes = cutting.volumes[order] * (options.size * METRES_PER_UNIT[problem.units]) ** 3
    material = material_of(problem)
    assert material is not None

    def placed(points: Floats) -> list[tuple[float, float, float]]:
        return list(map(tuple, (points * options.size + plan.frame.origin).tolist()))

    design = masonry.judgements[0]
    return Blocks(
        verdict=design.verdict,
        moving=sorted(place[design.moving].tolist()),
        friction=options.friction,
        friction_needed=masonry.friction_needed,
        checks=[
            BlockCheck(name=name, verdict=each.verdict, moving=sorted(place[each.moving].tolist()))
            for name, each in cases.items()
        ],
        names=[f"{row}-{number}" for row, number in zip(course, in_course, strict=True)],
        courses=course.tolist(),
        fixed=cutting.fixed[order].tolist(),
        volumes=volumes.tolist(),
        masses=(volumes * material.density).tolist(),
        stocks=[tuple(block.stock * options.size) for block in blocks],
        meshes=[Mesh(vertices=placed(block.vertices), faces=block.faces) for block in blocks],
        joints=[
            Joint(blocks=tuple(place[pair].tolist()), points=placed(points), normal=tuple(normal))
            for pair, points, normal in zip(*cutting.joints, strict=True)
        ],
        centring_spacing=options.centring_spacing or options.size,
    )


def block_warnings(problem: Problem, blocks: Blocks) -> Iterator[str]:
    judged: list[tuple[str, Blocks | BlockCheck]] = [("the problem's loads", blocks)]
    for under, check in [*judged, *((f'"{each.name}"', each) for each in blocks.checks)]:
        if check.verdict == "not_verified":
            yield f"The blocks are NOT VERIFIED under {under}."
        elif check.verdict == "falls":
            named = ", ".join(blocks.names[number] for number in check.moving[:6])
            rest = f" and {len(check.moving) - 6} more" if len(check.moving) > 6 else ""
            yield f"THE BLOCKS FALL under {under}: {named}{rest} would move."
    if blocks.verdict == "falls" and blocks.friction_needed:
        yield f"These blocks need a friction of {blocks.friction_needed:g}, and have {blocks.friction:g}."
    if any(each.type == "roller" or each.max_thrust is not None for each in problem.supports):
        yield (
            "The blocks are judged with their springers held fast. That does not show that the ties, rollers "
            'and "max_thrust" can hold them: size those to the shell\'s own envelope, with a margin.'
        )

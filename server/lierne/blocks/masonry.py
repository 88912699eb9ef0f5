"""Cut, judge, and cut again until the blocks stand."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats
from lierne.blocks.cells import Cells
from lierne.blocks.courses import courses_on
from lierne.blocks.flattening import flattened
from lierne.blocks.outlines import Uncuttable, outlines_of
from lierne.blocks.seeds import seeds_on
from lierne.blocks.sheet import Sheet
from lierne.blocks.solids import Cutting, cutting_of
from lierne.blocks.statics import Assembly, Judgement

logger = logging.getLogger(__name__)

MOST_BLOCKS = 5000


@dataclass
class TooMany(Exception):
    count: int


class Bond(NamedTuple):
    coursing: float  # as in `Cells`
    relaxations: int
    length: float = 1.0  # of a block, over the size asked for
    height: float = 1.0


# Straight beds are flat only where the courses follow the shell's curvature. Elsewhere they must zigzag.
_BONDS = (
    Bond(20, 0),
    Bond(1.5, 2),
    Bond(0.7, 3),
    Bond(0, 3),
    Bond(0, 10),
    Bond(0.7, 5, 1.08, 0.95),
    Bond(0, 6, 0.92, 1.08),
    Bond(0, 6, 1.1, 1.05),
)
# Of a block of the size asked for.
_SMALLEST = 0.12
_LARGEST = 2.3


@dataclass(frozen=True)
class Loading:
    """In units of the weight of a cube of one block size."""

    imposed: Floats  # (p, 3) at the sheet's points
    gravity: Floats  # (3,) with any share of it that acts sideways
    should_stand: bool  # whether it is worth cutting again for

    def on(self, cutting: Cutting, sheet: Sheet) -> Floats:
        """(b, 6): each block's force, and its moment about the block's centre."""
        moments = np.cross(sheet.points - cutting.centres[cutting.owner], self.imposed)
        loads = np.zeros((len(cutting.blocks), 6))
        loads[:, :3] = np.outer(cutting.volumes, self.gravity)
        np.add.at(loads, cutting.owner, np.hstack([self.imposed, moments]))
        return loads


@dataclass(frozen=True)
class Masonry:
    cutting: Cutting
    judgements: list[Judgement]  # under each loading
    friction_needed: float | None  # under the first


def masonry_on(
    sheet: Sheet,
    thickness: float,
    friction: float,
    loadings: list[Loading],
    seconds_left: Callable[[], float],
) -> Masonry | None:
    """The first cutting that stands, or else the one that comes nearest. None if none has sound blocks."""
    tried = []
    for cutting in cuttings(sheet, thickness):
        assembly = Assembly(cutting.centres, cutting.fixed, cutting.joints, seconds_left)
        judged = {}
        for number, loading in enumerate(loadings):
            if loading.should_stand:
                judged[number] = assembly.judge(loading.on(cutting, sheet), friction)
                if judged[number].verdict != "stands":
                    break
        number, last = next(reversed(judged.items()))
        logger.info("A cutting of %d blocks: %s.", len(cutting.blocks), last.verdict.replace("_", " "))
        tried.append(((number, -last.tension), cutting, assembly, judged))
        if last.verdict == "stands" or seconds_left() <= 0:
            break
    if not tried:
        return None
    _, cutting, assembly, judged = max(tried, key=lambda each: each[0])
    loads = [loading.on(cutting, sheet) for loading in loadings]
    judgements = [judged.get(number) or assembly.judge(each, friction) for number, each in enumerate(loads)]
    return Masonry(cutting, judgements, assembly.friction_needed(loads[0], friction, judgements[0].verdict))


def cuttings(sheet: Sheet, thickness: float) -> Iterator[Cutting]:
    for bond in _BONDS:
        try:
            yield _cut(sheet, thickness, bond)
        except Uncuttable:
            logger.info("%s gives no sound blocks.", bond)


def _cut(sheet: Sheet, thickness: float, bond: Bond) -> Cutting:
    courses = courses_on(sheet, bond.height)
    cells = Cells(sheet, courses.level, seeds_on(sheet, courses, bond.length), bond.coursing)
    for _ in range(bond.relaxations):
        cells = cells.relaxed()
    cells = cells.evened().evened()
    if (count := int(cells.block.max()) + 1) > MOST_BLOCKS:
        raise TooMany(count)
    cutting = cutting_of(cells, flattened(outlines_of(cells)), thickness)
    areas = cutting.volumes / thickness
    is_seated = cutting.fixed[cutting.owner[sheet.columns]].all()
    centres = cutting.centres[cutting.joints.blocks]
    is_hooked = (((centres[:, 1] - centres[:, 0]) * cutting.joints.normals).sum(axis=1) <= 0).any()
    if is_hooked or not is_seated or areas.min() < _SMALLEST or areas.max() > _LARGEST:
        raise Uncuttable
    return cutting

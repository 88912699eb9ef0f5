"""The compiled pair scan against shapely and a list of every pair."""

import numpy as np
import pytest
import shapely

from lierne.geometry import distinct_pairs
from lierne.optimize.scan import PairScan
from tests.optimize.grounds import scaled_of
from tests.plan.random_plans import random_problem
from tests.statics import square_on_corners


def scan_everything(ground, motion, above, per_node):
    scan = PairScan(ground, np.zeros(len(motion), bool))
    return scan.most_strained(motion, ground.members[:0], above, per_node)


def potential_members(plan):
    pairs = np.transpose(np.triu_indices(len(plan.xy), 1))
    room = shapely.union_all(shapely.polygons(plan.xy[plan.triangles])).buffer(1e-11)
    shapely.prepare(room)
    lines = shapely.linestrings(plan.xy[pairs])
    touching, _ = shapely.STRtree(shapely.points(plan.xy)).query(lines, "dwithin", distance=1e-10)
    return pairs[shapely.covers(room, lines) & (np.bincount(touching) == 2)]


def test_finds_the_papers_25456_potential_members():
    ground = scaled_of(square_on_corners(16)).ground
    pairs, _ = scan_everything(ground, np.zeros((289, 3)), above=-1, per_node=289)
    assert len(pairs) == 25456


@pytest.mark.parametrize("seed", range(8))
def test_finds_just_the_violated_pairs_that_see_each_other(seed):
    scaled = scaled_of(random_problem(seed))
    ground, count = scaled.ground, len(scaled.plan.xy)
    motion = np.random.default_rng(seed).normal(0, 0.3, (count, 3))
    bars = ground.bars(potential_members(scaled.plan))
    strains = bars.stretch(motion) / bars.length

    pairs, found = scan_everything(ground, motion, above=1, per_node=count)
    assert distinct_pairs(pairs).tolist() == distinct_pairs(bars.ends[strains > 1]).tolist()
    assert np.sort(found) == pytest.approx(np.sort(strains[strains > 1]))
    assert scan_everything(ground, motion, above=1, per_node=1)[1].max() == pytest.approx(strains.max())

"""Member adding: any start, a true bound at every round, and a vault whenever it is stopped."""

from dataclasses import replace

import numpy as np
import pytest

from lierne.optimize import adding
from lierne.optimize.adding import MemberAdding
from lierne.optimize.backend import OutOfTime
from lierne.optimize.free_edges import fans_beside_edges, without_idle_members
from lierne.optimize.graph import resultants
from lierne.optimize.nodal import Nodal
from lierne.optimize.reference import Reference
from lierne.optimize.scan import PairScan
from tests.optimize.grounds import scaled_of
from tests.optimize.test_scan import potential_members
from tests.paper_problems import quarter_on_corner
from tests.plan.random_plans import random_problem
from tests.statics import square_on_corners

FIGURE_7 = 0.890042
TABLE_1 = 0.88813


def never():
    return False


@pytest.mark.parametrize(
    "backend", [Nodal(never), Reference("clarabel", lambda: 1e9)], ids=lambda each: each.name
)
@pytest.mark.parametrize("along", ["both axes", "one axis"])
def test_an_infeasible_start_reaches_the_same_optimum(backend, along):
    """The paper's Fig. B.21."""
    ground = scaled_of(square_on_corners(8)).ground
    expected = MemberAdding(Nodal(never), 1e-6, never).optimise(ground).network.cost
    direction = np.abs(ground.bars(ground.members).direction)
    start = ground.members[(direction.max(axis=1) if along == "both axes" else direction[:, 0]) > 0.99]
    found = MemberAdding(backend, 1e-6, never).optimise(replace(ground, members=start))
    assert found.network.cost == pytest.approx(expected, rel=1e-6)


def test_the_bound_is_true_in_every_round_and_closes():
    scaled, bounds = scaled_of(square_on_corners(16)), []
    MemberAdding(Nodal(never), 1e-6, never, lambda members, path, bound: bounds.append(bound)).optimise(
        scaled.ground
    )
    bounds = np.array(bounds) * scaled.kilonewton_metres
    assert bounds[0] < 0.9 * FIGURE_7
    assert bounds.max() <= FIGURE_7 + 5e-7
    assert bounds[-1] == pytest.approx(FIGURE_7, rel=2e-6)


@pytest.mark.parametrize(
    ("problem", "start_stands"),
    [
        (square_on_corners(10), True),
        (square_on_corners(20), True),
        (random_problem(3), True),
        (random_problem(4), False),
    ],
)
def test_stopped_after_any_step_it_gives_a_balanced_vault(problem, start_stands):
    ground = scaled_of(problem).ground
    best = MemberAdding(whole := Nodal(never), 1e-4, never).optimise(ground).network.cost
    costs = []
    for steps in range(1, whole.steps, 2):
        backend = Nodal(stop := lambda steps=steps: backend.steps >= steps)  # noqa: B023
        try:
            found = MemberAdding(backend, 1e-4, stop).optimise(ground)
        except OutOfTime:
            assert not start_stands and not costs
            continue
        network = found.network
        pushes = resultants(len(ground.xy), network.bars.ends, network.bars.direction, network.thrust)
        assert np.abs(ground.unheld(pushes)).sum() < 1e-8
        assert found.lower_bound <= best <= network.cost * (1 + 1e-4)
        costs.append(network.cost)
    assert costs[0] > best * 1.001 > costs[-1]


def test_members_that_join_step_by_step_reach_the_papers_optimum_in_fewer_steps(monkeypatch):
    scaled = scaled_of(quarter_on_corner(20))
    stepped = MemberAdding(by_steps := Nodal(never), 1e-6, never).optimise(scaled.ground)
    assert 4 * stepped.network.cost * scaled.kilonewton_metres == pytest.approx(TABLE_1, abs=5e-6)
    assert stepped.is_within(1e-6)
    monkeypatch.setattr(adding, "_WORTH_STEPPING", np.inf)
    MemberAdding(by_rounds := Nodal(never), 1e-6, never).optimise(scaled.ground)
    assert by_steps.steps < by_rounds.steps


def test_steps_that_get_nowhere_give_way_to_whole_solves():
    idle = []

    class Idle(Nodal):
        def step(self, ground, start, accuracy):
            idle.append(accuracy)
            return replace(start, error=1.0)

    scaled = scaled_of(quarter_on_corner(20))
    found = MemberAdding(Idle(never), 1e-6, never).optimise(scaled.ground)
    assert idle and 4 * found.network.cost * scaled.kilonewton_metres == pytest.approx(TABLE_1, abs=5e-6)


def test_no_member_pushes_across_a_free_edge_where_it_meets_a_mirror_line():
    ground = scaled_of(quarter_on_corner(4)).ground
    members, confined = without_idle_members(ground)
    x, y = (4 * (ground.xy - ground.xy.min(axis=0)) / np.ptp(ground.xy, axis=0)).round().T
    assert (confined == ((x == 0) != (y == 0))).all()
    (junction,) = np.flatnonzero((x == 4) & (y == 0))
    assert y[members[(members == junction).any(axis=1)]].tolist() == [[0, 0]]


def test_a_fan_beside_a_free_edge_does_not_cross_a_hole():
    hole = [[0.4, 0.04], [0.6, 0.04], [0.6, 0.3], [0.4, 0.3]]
    scaled = scaled_of(square_on_corners(10, holes=[hole]))
    confined = without_idle_members(scaled.ground)[1]
    fans = fans_beside_edges(scaled.ground, confined)
    seen = PairScan(scaled.ground, confined).potential(fans)
    allowed = set(map(tuple, potential_members(scaled.plan).tolist()))
    assert 0 < len(seen) < len(fans)
    assert seen.tolist() == [pair for pair in fans.tolist() if tuple(sorted(pair)) in allowed]

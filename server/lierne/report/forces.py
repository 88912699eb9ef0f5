"""A network's forces in kN, and the last check of its equilibrium."""

from dataclasses import dataclass

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.brief.scaling import ScaledProblem
from lierne.checks.least_thickness import Fit
from lierne.optimize.backend import Stalled
from lierne.optimize.draping.network import DrapedNetwork
from lierne.optimize.graph import differences, resultants
from lierne.optimize.network import ThrustNetwork


@dataclass(frozen=True)
class Axial:
    """Members of one kind."""

    members: Indices
    forces: Floats  # kN
    thrusts: Floats  # kN in plan
    load_path: float  # kN·m


@dataclass(frozen=True)
class Forces:
    struts: Axial
    ties: Axial
    loads: Floats  # (n, 3) kN
    reactions: Floats  # (n, 3) kN


def forces_in(scaled: ScaledProblem, network: ThrustNetwork, nodes: Floats, loads: Floats) -> Forces:
    """Whatever no support holds must be nothing, or this raises `Stalled`."""
    ground = network.ground
    tie_density = network.tension / network.ties.length
    ends = np.vstack([network.bars.ends, network.ties.ends])
    densities = np.concatenate([network.density, -tie_density])
    spans = differences(ends, nodes)
    struts = _axial(scaled, nodes, network.bars.ends, network.density)
    lifts = np.zeros(len(nodes))
    if isinstance(network, DrapedNetwork):
        heights = nodes[:, 2]
        spans[: len(network.thrust), 2] = 0
        lifts = network.drapes.lifts(len(nodes), network.drapes.slopes(heights), network.thrust)
        load_path = float(network.member_paths(heights).sum()) * scaled.kilonewton_metres
        struts = Axial(struts.members, struts.thrusts * network.secants(heights), struts.thrusts, load_path)
    needed = -(loads + resultants(len(nodes), ends, spans, densities) + np.outer(lifts, [0, 0, 1]))
    across = np.einsum("nij,nj->ni", ground.held_horizontally, needed[:, :2])
    reactions = np.column_stack([across, needed[:, 2] * ground.held_vertically])
    if not np.abs(needed - reactions).sum() <= 1e-7 * np.abs(loads).sum():
        raise Stalled("its answer failed the last check of equilibrium")
    return Forces(
        struts=struts,
        ties=_axial(scaled, nodes, network.ties.ends, tie_density),
        # Adding zero clears negative zeros.
        loads=loads * scaled.kilonewtons + 0.0,
        reactions=reactions * scaled.kilonewtons + 0.0,
    )


def forces_of_fit(scaled: ScaledProblem, fit: Fit) -> Forces:
    return forces_in(scaled, fit.network, fit.nodes, fit.network.ground.loads)


def _axial(scaled: ScaledProblem, nodes: Floats, members: Indices, density: Floats) -> Axial:
    spans = differences(members, nodes)
    lengths = np.linalg.norm(spans, axis=1)
    forces = density * lengths * scaled.kilonewtons
    thrusts = forces * np.hypot(spans[:, 0], spans[:, 1]) / lengths
    return Axial(members, forces, thrusts, float(forces @ lengths) * scaled.plan.frame.metres)

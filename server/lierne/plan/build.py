"""A problem laid out on nodes."""

from dataclasses import replace

import numpy as np

from lierne.clock import Clock
from lierne.geometry.delaunay import Delaunay, with_symmetric_diagonals
from lierne.plan.context import given_points, plan_context
from lierne.plan.grids.lines import LineGrid
from lierne.plan.loads.cells import Cells
from lierne.plan.loads.lumping import Lumping, check_loads
from lierne.plan.members.counting import count_potential_members
from lierne.plan.members.potential import check_joints, members_of
from lierne.plan.model import Plan
from lierne.plan.nodes.given_nodes import given_nodes
from lierne.plan.nodes.grid_nodes import grid_nodes
from lierne.plan.nodes.size import check_drawn_size
from lierne.plan.supports.restraints import restrain
from lierne.plan.supports.ties import ties_between
from lierne.problem import Problem


def build_plan(problem: Problem, clock: Clock | None = None) -> Plan:
    check_drawn_size(problem)
    context = plan_context(problem, clock)
    layout = problem.layout
    connectivity = layout.connectivity or ("pattern" if layout.mesh or layout.members else "full")
    if given_points(problem):
        nodes = given_nodes(context, full=connectivity == "full")
    else:
        nodes = grid_nodes(context)
    restraints = restrain(context, nodes)
    ties = ties_between(context, nodes, restraints)

    context.check_time()
    delaunay = Delaunay(nodes.xy, nodes.used)
    triangles = delaunay.within(nodes.boundary_edges, nodes.shape)
    if isinstance(nodes.grid, LineGrid):
        triangles = with_symmetric_diagonals(nodes.xy, triangles, nodes.grid.footprint.symmetry.centre)
    if len(nodes.bearing) < len(nodes.used):
        delaunay = Delaunay(nodes.xy, nodes.bearing)
    lumping = Lumping(context, nodes, Cells(delaunay), triangles, restraints.horizontal)
    loads = lumping.lump(problem.loads, "loads", context.warnings)
    if restraints.vertical[nodes.bearing].all() and not loads[:, :2].any():
        check_joints(context, nodes)
    check_loads(context, nodes, loads)

    context.check_time()
    members = members_of(nodes, triangles, connectivity, context.tolerance)
    full = connectivity == "full" and len(triangles) > 0
    return Plan(
        frame=replace(context.frame, origin=np.append(context.frame.origin[:2], restraints.lowest)),
        xy=nodes.xy,
        spacing=nodes.spacing,
        grid=nodes.grid.kind if nodes.grid else None,
        triangles=triangles,
        boundary_edges=nodes.boundary_edges,
        members=members,
        ties=ties,
        caps=restraints.caps,
        seats=restraints.seats,
        full=full,
        potential_members=max(len(members), count_potential_members(nodes) if full else 0),
        held_horizontally=restraints.horizontal,
        held_vertically=restraints.vertical,
        levels=restraints.levels,
        support_types=restraints.types,
        loads=loads,
        lumping=lumping,
        warnings=tuple(context.warnings),
    )

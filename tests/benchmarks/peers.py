"""The methods that Lierne is timed against. Each returns its load path, gap and active members."""

import clarabel
import numpy as np
from scipy import sparse

from lierne import Problem
from lierne.plan import build_plan


def paper_procedure(problem):
    """Member adding as the paper does it, on a square grid, through Clarabel's own interface.

    Setting up the nodes and the list of potential members is left off its clock, and it stops at the same
    gap as Lierne.
    """
    plan = build_plan(Problem(**problem))
    pairs = np.transpose(np.triu_indices(len(plan.xy), 1))
    spans = plan.xy[pairs[:, 1]] - plan.xy[pairs[:, 0]]
    cells = np.rint(spans / plan.spacing).astype(int)
    direct = np.gcd(*cells.T) == 1
    pairs, spans, nearest = pairs[direct], spans[direct], np.abs(cells[direct]).max(axis=1) == 1
    held = np.column_stack([np.diagonal(plan.held_horizontally, 0, 1, 2) > 0.5, plan.held_vertically])

    def run():
        active = nearest.copy()
        while True:
            load_path, motion = _cone_program(pairs[active], spans[active], held, plan.loads)
            step = motion[pairs[:, 1]] - motion[pairs[:, 0]]
            strain = ((step[:, :2] * spans).sum(axis=1) + step[:, 2] ** 2 / 4) / (spans**2).sum(axis=1)
            gap = np.sqrt(max(strain.max(), 1)) - 1
            violated = np.flatnonzero((strain > 1 + 1e-6) & ~active)
            if gap <= 1e-4 or not len(violated):
                return load_path * plan.frame.metres, gap, int(active.sum())
            active[violated[np.argsort(-strain[violated])[: int(0.3 * active.sum())]]] = True

    return run


def _cone_program(pairs, spans, held, loads):
    """Problem (10), with each member's variables (q_xy, q_z, r) in turn."""
    count, length = len(pairs), np.hypot(*spans.T)
    push = np.column_stack([spans / length[:, None], np.ones(count)])
    rows = 3 * pairs[:, :, None] + np.arange(3)
    columns = np.broadcast_to(3 * np.arange(count)[:, None, None] + [0, 0, 1], rows.shape)
    entries = np.stack([-push, push], axis=1).ravel()
    free = ~held.ravel()
    balance = sparse.csr_matrix((entries, (rows.ravel(), columns.ravel())), (free.size, 3 * count))[free]
    balance.eliminate_zeros()
    cones = sparse.kron(sparse.eye(count), -np.array([[1.0, 0, 2], [1, 0, -2], [0, 2, 0]]), format="csr")
    cones.eliminate_zeros()
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix((3 * count, 3 * count)),
        np.kron(length, [1, 0, 2]),
        sparse.vstack([balance, cones], format="csc"),
        np.concatenate([-loads.ravel()[free], np.zeros(3 * count)]),
        [clarabel.ZeroConeT(int(free.sum()))] + [clarabel.SecondOrderConeT(3)] * count,
        settings,
    ).solve()
    motion = np.zeros(free.size)
    motion[free] = -np.array(solution.z[: free.sum()])
    return solution.obj_val, motion.reshape(-1, 3)


def compas_tno(problem):
    """compas_tno's load-path optimisation on a fixed pattern. Building its form diagram is off its clock."""
    from compas_tna.diagrams import FormDiagram
    from compas_tno.solvers.cvxpy import run_loadpath_from_form_CVXPY

    plan = build_plan(Problem(**problem))
    points = plan.frame.to_caller(np.column_stack([plan.xy, np.zeros(len(plan.xy))]))
    form = FormDiagram.from_lines(points[plan.members].tolist(), delete_boundary_face=True)
    form.update_default_edge_attributes(qmin=-1e4, qmax=0.0)
    for vertex in form.vertices():
        node = np.abs(points - form.vertex_coordinates(vertex)).sum(axis=1).argmin()
        form.vertex_attributes(
            vertex, ["is_support", "pz"], [plan.held_vertically[node], plan.loads[node, 2]]
        )

    def run():
        run_loadpath_from_form_CVXPY(form)
        edges = list(form.edges_where({"_is_edge": True}))
        return (
            sum(-form.edge_attribute(edge, "q") * form.edge_length(edge) ** 2 for edge in edges),
            None,
            len(edges),
        )

    return run


def compas_tno_thickness():
    """compas_tno's least thickness of a 10 m cross vault under its own weight. Gives its nodes, and that."""
    from compas_tna.diagrams import FormDiagram
    from compas_tna.envelope import CrossVaultEnvelope
    from compas_tno.analysis import Analysis

    form = FormDiagram.create_cross(n=10)
    analysis = Analysis.create_minthk_analysis(form, CrossVaultEnvelope(thickness=0.5))

    def run():
        analysis.apply_selfweight()
        analysis.apply_envelope()
        analysis.set_up_optimiser()
        analysis.run()
        return form.number_of_vertices(), analysis.result.fopt

    return run

"""A solved vault, as COMPAS data structures."""

from __future__ import annotations

from collections.abc import Iterator
from copy import deepcopy
from typing import TYPE_CHECKING, Any

from compas.datastructures import Graph, Mesh
from compas.geometry import Polyline

from compas_lierne import network, summary
from compas_lierne.blocks import alarm_lines, figure_lines, meshes_of
from compas_lierne.errors import invalid
from compas_lierne.gridshell import frame_lines, frame_of, sizing_lines
from compas_lierne.saved import VERSION, Saved

if TYPE_CHECKING:
    from compas_tna.diagrams import FormDiagram

_NETWORK = ("nodes", "members", "forces", "areas", "loads", "reactions", "supports")
_GEOMETRY = (*_NETWORK, "mesh", "solid", "force_diagram")
# A shell's graph has no edges to hold these, so they stay among its figures.
_OF_MEMBERS = ("members", "forces", "areas")
_IN_BALANCE = "It is in balance, in pure compression, under the problem's loads. No other load was checked."
_NOT_CHECKED = "Buckling, creep and supports that move are not checked."
_UNBUCKLED = "The volume of ribs ignores buckling. For real sections, set gridshell."


def _figure(name: str, meaning: str) -> Any:
    return property(lambda vault: vault.figures.get(name), doc=meaning)


def _listed(name: str, meaning: str) -> Any:
    """Empty in a vault that was saved without it."""
    return property(lambda vault: vault.figures.get(name, []), doc=meaning)


class Vault(Saved):
    """A vault in pure compression: its network `graph`, its surface `mesh`, and its figures.

    `solid`, `ties` and `force_diagram` are None unless the problem asked for them. A shell's members
    are not straight, so its `graph` has only the nodes. With a `gridshell`, the graph and the figures
    are of the thrust network that gave its shape, but for `envelope` and `ties`.
    """

    units = _figure("units", "Of the geometry. Forces are in kN whatever it is.")
    status = _figure("status", '"optimal" when `gap` is within tolerance, else "feasible".')
    locally_optimal = _figure("locally_optimal", "Whether no small change makes it lighter.")
    load_path = _figure("load_path", "Sum of force × length, kN·m.")
    lower_bound = _figure("lower_bound", "No vault on these nodes has a smaller load path; 0 if unproven.")
    gap = _figure("gap", "`load_path` / `lower_bound` − 1; None if unproven.")
    volume = _figure("volume", "Of the members, m³. A shell's own is in `shell`.")
    rise = _figure("rise", "Highest node above the lowest support.")
    mass = _figure("mass", "Of the members, kg; None without a density.")
    carbon = _figure("carbon", "Of the members, kgCO₂e; None without a carbon factor.")
    shell = _figure("shell", "The figures of the shell or of the webs; None if there are neither.")
    footings = _listed("footings", "What each support carries under the problem's loads. Size to `envelope`.")
    envelope = _figure("envelope", "The worst `ties` and `footings` over all cases; None if saved without.")
    heights = _listed("heights", "The problem's height limits.")
    prices = _figure("prices", "What each of heights, rise, smooth, planar and simplify changed.")
    warnings = _figure("warnings", "Sentences that the designer should read.")
    stats = _figure("stats", "How the answer was reached.")

    def __init__(
        self,
        graph: Graph,
        mesh: Mesh | None,
        figures: dict[str, Any],
        solid: Mesh | None = None,
        force_diagram: Graph | None = None,
        name: str | None = None,
    ) -> None:
        super().__init__(name=name)
        self.graph = graph
        self.mesh = mesh
        self.figures = figures
        self.solid = solid
        self.force_diagram = force_diagram

    @property
    def is_shell(self) -> bool:
        """False for ribs, with or without webs."""
        return network.is_shell(self.figures)

    @property
    def thrust_lines(self) -> list[Polyline]:
        """On a shell's surface, following its greater compression."""
        return [Polyline(line) for line in self.shell["lines"]] if self.is_shell else []

    @property
    def ribs(self) -> list[Polyline]:
        """The members chained into smooth runs, heaviest first. `figures["ribs"]` has their nodes' keys."""
        return [
            Polyline(self.graph.nodes_attributes("xyz", keys=rib)) for rib in self.figures.get("ribs", [])
        ]

    @property
    def blocks(self) -> list[Mesh]:
        """Closed and named, course by course. Made anew. `figures["blocks"]` has the joints and verdicts."""
        return list(meshes_of(self.figures["blocks"])) if self.figures.get("blocks") else []

    @property
    def gridshell(self) -> Graph | None:
        """The frame, with a `section` and a `utilisation` on each edge. Made anew."""
        frame = self.figures.get("gridshell")
        return frame_of(frame) if frame else None

    @property
    def panes(self) -> Mesh | None:
        """A gridshell's, with the graph's keys. Made anew."""
        frame = self.figures.get("gridshell")
        return Mesh.from_vertices_and_faces(frame["nodes"], frame["faces"]) if frame else None

    @property
    def ties(self) -> Graph | None:
        """Edges with the greatest `force` in any case (kN, tension positive) and its `area`. Made anew."""
        ties = (self.envelope or self.figures).get("ties")
        return None if ties is None else network.ties_of(ties, self.graph.node_coordinates)

    @property
    def checks(self) -> list[dict[str, Any]]:
        """For each load case, its `verdict` and its `required_thickness`."""
        return [check if "verdict" in check else _judged(check) for check in self.figures.get("checks", [])]

    @property
    def governing_check(self) -> dict[str, Any] | None:
        """The first check that is not verified, or else the one that needs most thickness."""
        return next(iter(_worst_first(self.checks)), None)

    def check_graph(self, name: str) -> Graph:
        """The network that fits under that load case. Its nodes have an `offset` and `is_hinge`.

        With a live load they have its share as `loaded`. A shell's has no edges.
        """
        found = {check["name"]: check for check in self.checks if check["nodes"]}
        if name not in found:
            known = ", ".join(map(repr, found)) or "none"
            raise invalid("name", f"there is no network for a case {name!r}. These have one: {known}.")
        return network.graph_of_check(found[name])

    @property
    def __data__(self) -> dict[str, Any]:
        """Plain COMPAS objects only: dumped as it is, this opens where compas_lierne is not installed."""
        return {
            "format": "lierne.vault",
            "version": VERSION,
            "graph": self.graph,
            "mesh": self.mesh,
            "figures": self.figures,
            "solid": self.solid,
            "force_diagram": self.force_diagram,
            "ribs": self.ribs,
            "ties": self.ties,
            **({"thrust_lines": self.thrust_lines} if self.is_shell else {}),
            **({"blocks": self.blocks} if self.figures.get("blocks") else {}),
            **({"gridshell": self.gridshell, "panes": self.panes} if self.figures.get("gridshell") else {}),
        }

    @classmethod
    def __from_data__(cls, data: dict[str, Any]) -> Vault:
        if isinstance(data, dict) and "nodes" in data:
            return cls.from_result(data)
        cls._check(data, "graph", "mesh", "figures")
        return cls(data["graph"], data["mesh"], data["figures"], data.get("solid"), data.get("force_diagram"))

    @classmethod
    def from_result(cls, result: dict[str, Any]) -> Vault:
        """From the service's JSON result."""
        cls._check(result, *_NETWORK)
        diagram = result.get("force_diagram")
        moved = set(_GEOMETRY) - set(_OF_MEMBERS if network.is_shell(result) else ())
        return cls(
            graph=network.graph_of(result),
            mesh=network.surface_of(result) if result.get("mesh") else None,
            figures={key: deepcopy(value) for key, value in result.items() if key not in moved},
            solid=network.mesh_of(result["solid"]) if result.get("solid") else None,
            force_diagram=network.diagram_of(diagram) if diagram else None,
        )

    def to_result(self) -> dict[str, Any]:
        """As the service's JSON result."""
        graph = self.graph
        members = network.ordered_members(self.graph)
        diagram = None
        if self.force_diagram is not None:
            diagram = {
                "vertices": self.force_diagram.nodes_attributes("xy"),
                "edges": graph.edges_attribute("reciprocal", keys=members),
            }
        return {
            "nodes": graph.nodes_attributes("xyz"),
            "members": [list(member) for member in members],
            "forces": graph.edges_attribute("force", keys=members),
            "areas": graph.edges_attribute("area", keys=members),
            **deepcopy(self.figures),
            "loads": graph.nodes_attributes(network.LOAD),
            "reactions": graph.nodes_attributes(network.REACTION),
            "supports": [
                {"node": node, "type": held["support"], "thrust": held["thrust"], "vertical": held["rz"]}
                for node, held in graph.nodes(data=True)
                if held["is_support"]
            ],
            "mesh": None if self.mesh is None else network.mesh_lists(self.mesh),
            "solid": None if self.solid is None else network.mesh_lists(self.solid),
            "force_diagram": diagram,
        }

    def to_fd_arguments(self) -> dict[str, Any]:
        """The keyword arguments with which `compas_fd.solvers.fd_numpy` returns this shape.

        Its vertices are the nodes that a member meets, in order: compas_fd cannot take a loose one.
        """
        self._refuse_a_shell("compas_fd")
        graph = self.graph
        members = network.ordered_members(self.graph)
        nodes = [node for node in graph.nodes() if graph.degree(node)]
        index = {node: place for place, node in enumerate(nodes)}
        return {
            "vertices": graph.nodes_attributes("xyz", keys=nodes),
            "fixed": [index[node] for node in nodes if graph.node_attribute(node, "is_support")],
            "edges": [(index[start], index[end]) for start, end in members],
            # compas_fd counts tension as positive.
            "forcedensities": [-graph.edge_attribute(member, "force_density") for member in members],
            "loads": graph.nodes_attributes(network.LOAD, keys=nodes),
        }

    def to_form_diagram(self) -> FormDiagram:
        """The network as a compas_tna form diagram in equilibrium. No two members may cross in plan.

        Its vertices are the nodes that a member meets, under their keys in `graph`.
        """
        from compas_lierne.form_diagram import form_diagram

        self._refuse_a_shell("a form diagram")
        return form_diagram(self.graph, self.mesh)

    def _refuse_a_shell(self, user: str) -> None:
        if self.is_shell:
            raise invalid(
                "shell",
                f"{user} needs straight members, and a shell's lie in its surface. Use `mesh` and "
                "`thrust_lines`, or for ribs set shell and its other settings to None.",
            )

    def __str__(self) -> str:
        """Whether it stands, how thick, how heavy and what thrust; then the optimiser's figures."""
        worst = summary.envelope_lines(self.envelope) if self.envelope else []
        warnings = [f"Warning: {warning}" for warning in self.warnings]
        if frame := self.figures.get("gridshell"):
            lines = [*frame_lines(frame, self.units), *worst, *sizing_lines(frame, self.units)]
        else:
            cutting = figure_lines(self.figures["blocks"]) if self.figures.get("blocks") else []
            lines = [*self._verdicts(), *self._quantities(), *worst, *cutting, *self._optimum()]
        return "\n".join([*lines, *warnings])

    def _verdicts(self) -> list[str]:
        alarms = list(alarm_lines(self.figures["blocks"])) if self.figures.get("blocks") else []
        cases = [summary.case_line(check, self.units) for check in _worst_first(self.checks)]
        alarms += [warning for warning in self.warnings if warning.startswith("OVERSTRESSED")]
        return [*alarms, *cases] or [_IN_BALANCE]

    def _quantities(self) -> Iterator[str]:
        solid = None if self.solid is None else self.solid.attributes
        ribs = {"Ribs": self.figures, "Webs": self.shell, "Solid": solid}
        bodies = {"Shell": self.shell} if self.is_shell else ribs
        for name, built in {**bodies, "Ties": (self.envelope or self.figures).get("ties")}.items():
            if built and "volume" in built:
                yield summary.body_line(name, built, self.units)

    def _optimum(self) -> Iterator[str]:
        rise = f"Rise {self.rise:.4g} {self.units}"
        if self.is_shell:
            yield f"{rise}, stress {self.shell['stress']:.3g} MPa. It is not proven to be the lightest."
        else:
            proof = (
                "no bound proven" if self.gap is None else f"within {max(self.gap, 1e-6):.4%} of the bound"
            )
            members = self.graph.number_of_edges()
            yield f"{rise}, load path {self.load_path:.6g} kN m, {members} members ({self.status}, {proof})"
        yield from map(summary.price_line, self.prices)
        if self.is_shell:
            yield _NOT_CHECKED
        elif not self.shell:
            yield _UNBUCKLED


def _judged(saved: dict[str, Any]) -> dict[str, Any]:
    """A check that was saved with no verdict was not held to the surface, so a pass is not verified."""
    is_thin = saved["factor"] is not None and saved["factor"] < 1
    return {**saved, "verdict": "too_thin" if is_thin else "not_verified", "required_thickness": None}


def _worst_first(checks: list[dict[str, Any]]) -> list[dict[str, Any]]:
    def severity(check: dict[str, Any]) -> tuple[bool, bool, float]:
        verdict = check["verdict"]
        needed = check["required_thickness"] or check["thickness"] or 0
        return verdict == "not_verified", verdict == "too_thin", needed

    return sorted(checks, key=severity, reverse=True)

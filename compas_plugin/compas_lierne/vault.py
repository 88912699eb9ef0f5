"""A solved vault, as COMPAS data structures."""

from __future__ import annotations

import math
from collections.abc import Iterator
from copy import deepcopy
from typing import TYPE_CHECKING, Any

from compas.datastructures import Graph, Mesh
from compas.geometry import Polyline

from compas_lierne import network
from compas_lierne.errors import invalid
from compas_lierne.saved import VERSION, Saved

if TYPE_CHECKING:
    from compas_tna.diagrams import FormDiagram

_NETWORK = ("nodes", "members", "forces", "areas", "loads", "reactions", "supports")
_GEOMETRY = (*_NETWORK, "mesh", "solid", "force_diagram")


def _figure(name: str, meaning: str) -> Any:
    return property(lambda vault: vault.figures.get(name), doc=meaning)


def _listed(name: str, meaning: str) -> Any:
    """Empty in a vault that was saved without it."""
    return property(lambda vault: vault.figures.get(name, []), doc=meaning)


class Vault(Saved):
    """A vault in pure compression: its network `graph`, its surface `mesh`, and its figures.

    `solid`, `ties` and `force_diagram` are None unless the problem asked for them.
    """

    units = _figure("units", "Of the geometry. Forces are in kN whatever it is.")
    status = _figure("status", '"optimal" when `gap` is within tolerance, else "feasible".')
    locally_optimal = _figure("locally_optimal", "Whether no small change makes it lighter.")
    load_path = _figure("load_path", "Sum of force × length, kN·m.")
    lower_bound = _figure("lower_bound", "No vault on these nodes has a smaller load path; 0 if unproven.")
    gap = _figure("gap", "`load_path` / `lower_bound` − 1; None if unproven.")
    volume = _figure("volume", "Of the members, m³.")
    rise = _figure("rise", "Highest node above the lowest support.")
    mass = _figure("mass", "Of the members, kg; None without a density.")
    carbon = _figure("carbon", "Of the members, kgCO₂e; None without a carbon factor.")
    shell = _figure("shell", "Its thickness, area, volume, mass and carbon; None without `shell_thickness`.")
    footings = _listed("footings", "What each of the problem's supports carries, as it was drawn.")
    heights = _listed("heights", "The problem's height limits.")
    checks = _listed("checks", "For each load case, the least thickness found and its factor.")
    prices = _figure("prices", "What each of heights, rise, planar and simplify cost in material.")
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
    def ribs(self) -> list[Polyline]:
        """The members chained into smooth runs, heaviest first. `figures["ribs"]` has their nodes' keys."""
        return [
            Polyline(self.graph.nodes_attributes("xyz", keys=rib)) for rib in self.figures.get("ribs", [])
        ]

    @property
    def ties(self) -> Graph | None:
        """Edges with `force` (kN, tension positive) and `area`. It is made anew from `figures["ties"]`."""
        ties = self.figures.get("ties")
        return None if ties is None else network.ties_of(ties, self.graph.node_coordinates)

    @property
    def governing_check(self) -> dict[str, Any] | None:
        """The first check for which no thickness was found, or else the one that needs most."""
        return next(iter(_worst_first(self.checks)), None)

    def check_graph(self, name: str) -> Graph:
        """The network that fits under that load case. Its nodes have an `offset` and `is_hinge`."""
        found = {check["name"]: check for check in self.checks if check["members"]}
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
        return cls(
            graph=network.graph_of(result),
            mesh=network.surface_of(result) if result.get("mesh") else None,
            figures={key: deepcopy(value) for key, value in result.items() if key not in _GEOMETRY},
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
            **deepcopy(self.figures),
            "nodes": graph.nodes_attributes("xyz"),
            "members": [list(member) for member in members],
            "forces": graph.edges_attribute("force", keys=members),
            "areas": graph.edges_attribute("area", keys=members),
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
        """The network as a compas_tna form diagram in equilibrium. No two members may cross in plan."""
        from compas_lierne.form_diagram import form_diagram

        return form_diagram(self.graph, self.mesh)

    def __str__(self) -> str:
        proof = "no bound proven" if self.gap is None else f"within {max(self.gap, 1e-6):.4%} of the bound"
        summary = (
            f"Vault of {self.graph.number_of_edges()} members ({self.status}, {proof}): load path "
            f"{self.load_path:.6g} kN m, volume {self.volume:.4g} m3, rise {self.rise:.4g} {self.units}"
        )
        prices = [f"{price['control']}: {price['extra_material']:+.2%} material" for price in self.prices]
        cases = map(self._case, _worst_first(self.checks))
        warnings = [f"Warning: {warning}" for warning in self.warnings]
        return "\n".join([summary, *self._quantities(), *cases, *prices, *warnings])

    def _quantities(self) -> Iterator[str]:
        """The summary's volume is the members' alone."""
        solid = None if self.solid is None else self.solid.attributes
        for name, built in (("Shell", self.shell), ("Solid", solid), ("Ties", self.figures.get("ties"))):
            if built and "volume" in built:
                yield f"{name}: {built['volume']:.4g} m3"

    def _case(self, check: dict[str, Any]) -> str:
        if check["thickness"] is None:
            found = "NONE FOUND"
        else:
            found = f"needs a thickness of {check['thickness']:.4g} {self.units}"
        if check["factor"] is not None:
            found += f", factor {check['factor']:.3g}" + (", TOO THIN" if check["factor"] < 1 else "")
        return f"Case {check['name']!r}: {found}. {check['note'] or ''}".rstrip()


def _worst_first(checks: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return sorted(checks, key=lambda check: -math.inf if check["thickness"] is None else -check["thickness"])

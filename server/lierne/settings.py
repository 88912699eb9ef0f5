"""The table of settings, from which come the flags, `/v1/convert`'s parameters and Hops's plain inputs.

A row names a key of `Problem`, which keeps that key's type, bounds and default. The row is plain data so that
`lierne --help` need not load pydantic.
"""

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

Kind = Literal["number", "share", "count", "word", "switch"]


class Setting(NamedTuple):
    name: str
    """Of the override and the query parameter. The flag has `-` for `_`."""
    kind: Kind
    metavar: str
    description: str
    key: str | None = None
    """Its place in the problem. `loads[].force` adds an entry to a list. None for an option of the reader."""
    shell_key: str | None = None
    """Its place instead, in a problem that has a `shell`."""
    makes_way: Callable[[dict[str, Any]], dict[str, Any]] | None = None
    """Takes what it replaces out of the problem's keys."""
    entry: Mapping[str, Any] = {}
    """The other keys of the entry that it adds. Unless it `repeats`, that replaces any entry like it."""
    applies_to: Callable[[dict[str, Any]], bool] | None = None
    """Instead of adding an entry, it is set in each of these."""
    choices: tuple[str, ...] = ()
    """Of an option of the reader, or of a key that in a file may be an object too."""
    repeats: bool = False
    """It may be given several times, and its value is a list."""
    hops: str | None = None
    """The name of its input on the Hops component."""

    def put(self, keys: dict[str, Any], value: Any) -> dict[str, Any]:
        """A problem's unchecked `keys` with this setting at `value`."""
        if self.key is None:
            return keys
        if self.makes_way:
            keys = self.makes_way(keys)
        key = self.shell_key if self.shell_key and keys.get("shell") else self.key
        for each in value if self.repeats else [value]:
            keys = self._placed(keys, key, each)
        return keys

    def _placed(self, holder: Any, path: str, value: Any) -> Any:
        """What is malformed on the way is left for `Problem` to name."""
        if not isinstance(holder, dict):
            return holder
        step, _, rest = path.partition(".")
        if not rest:
            return {**holder, step: value}
        name = step.removesuffix("[]")
        if name == step:
            return {**holder, name: self._placed(holder.get(name) or {}, rest, value)}
        entries = holder.get(name) or []
        if not isinstance(entries, list):
            return holder
        return {**holder, name: self._entries_with(entries, rest, value)}

    def _entries_with(self, entries: list[Any], key: str, value: Any) -> list[Any]:
        if self.applies_to:
            return [
                {**entry, key: value} if isinstance(entry, dict) and self.applies_to(entry) else entry
                for entry in entries
            ]
        added = {**self.entry, key: value}
        if not self.repeats:
            entries = [entry for entry in entries if not _differs_only_in(key, entry, added)]
        return [*entries, added]


def _differs_only_in(key: str, entry: Any, other: dict[str, Any]) -> bool:
    if not isinstance(entry, dict) or entry.get(key) is None:
        return False
    given = {name: value for name, value in entry.items() if value is not None}
    return given | {key: other[key]} == other


def is_pin(support: dict[str, Any]) -> bool:
    return str(support.get("type", "pin")).strip().lower() == "pin"


def _weighed_as_a_shell(keys: dict[str, Any]) -> dict[str, Any]:
    weight = keys.get("self_weight")
    if not isinstance(weight, dict) or keys.get("shell"):
        return keys
    shell = {name: value for name, value in weight.items() if name == "unit_weight"}
    return {**keys, "self_weight": None, "shell": shell}


def _without_live_on_a_half(keys: dict[str, Any]) -> dict[str, Any]:
    """Problems that earlier releases converted have such a case, under the same name."""
    cases = keys.get("cases")
    if not isinstance(cases, list):
        return keys
    on_a_half = {"name": "Live load", "worst_half": None}
    return {**keys, "cases": [case for case in cases if not _differs_only_in("worst_half", case, on_a_half)]}


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


# fmt: off
GROUPS = {
    "plan and load": [
        Setting("pressure", "number", "KN/M2",
                "Downward load on the whole plan, kN/m², in place of the file's loads."),
        Setting("supports", "word", "boundary|corners|points",
                "Pins along the outline, at its corners, or at each point drawn, in place of the file's.",
                choices=("boundary", "corners", "points")),
        Setting("units", "word", "m|cm|mm|ft|in",
                "What the file's coordinates are in.",
                key="units"),
        Setting("plan", "count", "N",
                "Which plan to take from a file that holds several, counting from 1."),
        Setting("at", "word", "X,Y",
                "Takes the closed region round this point as the plan. Repeat it to join regions.",
                repeats=True),
        Setting("gap", "number", "LENGTH",
                "The widest gap that a picked region bridges, in the file's units. By default 1.2 m."),
        Setting("islands", "word", "holes|ignore",
                "What loops inside the plan are. By default ignored in a picked region, and else holes.",
                choices=("holes", "ignore")),
        Setting("layer", "word", "NAME=ROLE",
                "A layer's role: boundary, hole, pattern, pin, roller, symmetry, tie or ignore.",
                repeats=True),
        Setting("up", "word", "y|z",
                "Which of the file's axes points up. By default z, or for an OBJ whichever fits.",
                choices=("y", "z")),
        Setting("stress", "number", "MPA",
                "Allowable compression, MPa.",
                key="stress", hops="Stress"),
    ],
    "layout": [
        Setting("grid", "word", "auto|square|fitted|rings|strip",
                "The kind of grid. By default auto, which suits the plan; square with divisions or spacing.",
                key="layout.grid", hops="Grid"),
        Setting("divisions", "count", "N",
                "Grid cells along the plan's longer side.",
                key="layout.divisions", hops="Divisions"),
        Setting("spacing", "number", "LENGTH",
                "Grid spacing in the plan's units, instead of divisions.",
                key="layout.spacing"),
        Setting("connectivity", "word", "full|adjacent|pattern",
                "Which nodes a member may join: full, adjacent or pattern.",
                key="layout.connectivity", hops="Connectivity"),
    ],
    "controls": [
        Setting("rise", "number", "LENGTH",
                "Height of the crown above the lowest support, in the plan's units.",
                key="rise", hops="Rise"),
        Setting("max_height", "number", "Z",
                "A ceiling: the highest z that the vault may reach, in the plan's units.",
                key="heights[].at_most", hops="MaxHeight"),
        Setting("headroom", "word", "Z@X,Y[:X,Y]...",
                "The lowest z over a point, as 2.4@5,0, or along a line, as 2.4@4,0:6,0. May be repeated.",
                repeats=True),
        Setting("self_weight", "number", "KN/M3",
                "Unit weight, kN/m³. Adds the self-weight of the members, their webs, or a shell.",
                key="self_weight.unit_weight", shell_key="shell.unit_weight", hops="UnitWeight"),
        Setting("shell", "number", "LENGTH",
                "Weighs webs this thick on the ribs, in the plan's units. For a true shell, use --masonry.",
                key="self_weight.thickness", shell_key="shell.thickness", hops="ShellThickness"),
        Setting("planar", "switch", "",
                "No two members cross in plan. Gives the force diagram.",
                key="layout.planar", hops="Planar"),
        Setting("simplify", "share", "SHARE",
                "Share of extra material to spend on fewer members: 0.01 is 1%.",
                key="layout.simplify", hops="Simplify"),
        Setting("smooth", "share", "SHARE",
                "Share of extra load path to spend on a smoother surface. By default 0 for ribs, else 0.01.",
                key="smooth", hops="Smooth"),
    ],
    "shell": [
        Setting("masonry", "word", "LENGTH|auto",
                "Designs a shell this thick, with its forces inside it. Needs a unit weight; "
                "auto finds the least thickness for the load cases.",
                key="shell.thickness", makes_way=_weighed_as_a_shell, hops="Masonry"),
        Setting("safety_factor", "number", "FACTOR",
                "With masonry auto: the geometric safety factor under each load case. By default 2.",
                key="shell.factor"),
        Setting("min_thickness", "number", "LENGTH",
                "With masonry auto: the least thickness, in the plan's units. By default 50 mm.",
                key="shell.min_thickness"),
    ],
    "blocks": [
        Setting("blocks", "number", "LENGTH",
                "Cuts the shell into blocks about this long and wide, in the plan's units, and judges them.",
                key="shell.blocks.size", hops="BlockSize"),
        Setting("friction", "number", "RATIO",
                "Coefficient of friction in the joints between blocks. By default 0.6.",
                key="shell.blocks.friction", hops="Friction"),
        Setting("centring", "number", "LENGTH",
                "Spacing of the sections in a .centring.dxf, in the plan's units. By default the block size.",
                key="shell.blocks.centring_spacing"),
    ],
    "gridshell": [
        Setting("gridshell", "word", "steel|timber",
                "Sizes a frame of steel tubes or timber rectangles for stress, deflection and buckling.",
                key="gridshell.material", choices=("steel", "timber"), hops="Gridshell"),
        Setting("cell", "number", "LENGTH",
                "About how long a gridshell's member is, in the plan's units. It sizes the grid.",
                key="gridshell.cell", hops="Cell"),
        Setting("pattern", "word", "auto|triangles|quads|network",
                "A gridshell's pattern. By default auto, which sizes all three and takes the lightest.",
                key="gridshell.pattern", hops="Pattern"),
        Setting("buckling_factor", "number", "FACTOR",
                "How many times its factored loads a gridshell must take before it buckles. By default 4.",
                key="gridshell.buckling_factor", hops="BucklingFactor"),
        Setting("deflection_limit", "number", "RATIO",
                "A gridshell's span over its greatest deflection. By default 250.",
                key="gridshell.deflection_limit"),
        Setting("sections", "count", "N",
                "How many different sections a gridshell may have. By default 5.",
                key="gridshell.sections"),
    ],
    "thrust": [
        Setting("max_thrust", "number", "KN",
                "The most thrust that each pin takes: kN at a point, kN/m along a curve.",
                key="supports[].max_thrust", applies_to=is_pin, hops="MaxThrust"),
        Setting("ties", "number", "MPA",
                "Allowable tension in ties, MPa. They are a ring beam, unless the file has their lines.",
                key="ties.stress", hops="TieStress"),
        Setting("tie_cost", "number", "RATIO",
                "What a m³ of tie is worth in m³ of vault. Costlier ties give a taller vault.",
                key="ties.cost", hops="TieCost"),
    ],
    "load cases": [
        Setting("live", "number", "KN/M2",
                "Finds the thickness that the vault needs with this pressure, kN/m², where it is worst.",
                key="cases[].live", entry={"name": "Live load"}, makes_way=_without_live_on_a_half,
                hops="LiveLoad"),
    ],
    "quantities": [
        Setting("solid", "number", "LENGTH",
                "Gives the surface as a closed solid this thick, in the plan's units.",
                key="solid.thickness", hops="SolidThickness"),
        Setting("density", "number", "KG/M3",
                "Density of the material, kg/m³. Gives the mass, but adds no load.",
                key="material.density"),
        Setting("carbon_factor", "number", "KGCO2E/KG",
                "kgCO₂e per kg. With a density, gives the embodied carbon.",
                key="material.carbon_factor"),
        Setting("tie_density", "number", "KG/M3",
                "Density of the ties, kg/m³. Gives their mass.",
                key="ties.density"),
        Setting("tie_carbon_factor", "number", "KGCO2E/KG",
                "kgCO₂e per kg of tie. With their density, gives their embodied carbon.",
                key="ties.carbon_factor"),
    ],
    "solver": [
        Setting("tolerance", "share", "GAP",
                "Largest gap that counts as optimal: 1e-4 is 0.01%.",
                key="solver.tolerance"),
        Setting("time_limit", "number", "SECONDS",
                "Seconds until the best vault so far is returned.",
                key="solver.time_limit", hops="TimeLimit"),
        Setting("backend", "word", "NAME",
                "auto, nodal, or the name of a cvxpy cone solver such as clarabel.",
                key="solver.backend"),
    ],
}
# fmt: on
SETTINGS = {setting.name: setting for group in GROUPS.values() for setting in group}

"""The example definitions. They hold their scripts, so they need no installed components."""

from uuid import UUID

from lierne_grasshopper.builder.definition import Definition


def example_files(version: str) -> dict[str, bytes]:
    builders = (
        _first_vault,
        _blocks,
        _gridshell,
        _tied_floor,
        _dome,
        _pavilion,
        _controls,
        _comparison,
        _convergence,
    )
    examples = [builder(version) for builder in builders]
    return {example.name: example.ghx_file() for example in examples}


def _first_vault(version: str) -> Definition:
    """The paper's square on four corners, at the size of a pavilion."""
    canvas = Definition("lierne-first-vault.ghx", version)
    plan = canvas.component(
        1, "Example Plan", is_hidden=True, span_m=canvas.slider("span", 4, 12, 30, digits=1)
    )
    support = canvas.component(2, "Support", points=plan["corners"])
    load = canvas.component(2, "Load", pressure=canvas.slider("pressure", 0.5, 2.5, 10, digits=1))
    layout = canvas.component(2, "Layout", divisions=canvas.slider("divisions", 2, 16, 40, digits=0))
    solve = canvas.component(
        3,
        "Solve",
        boundary=plan["boundary"],
        supports=support["supports"],
        loads=load["load"],
        layout=layout["layout"],
    )
    _show(canvas, solve["vault"])
    return canvas


def _blocks(version: str) -> Definition:
    """A stone shell that is made as thick as snow needs, and cut into blocks."""
    canvas = Definition("lierne-blocks.ghx", version)
    plan = canvas.component(
        1,
        "Example Plan",
        is_hidden=True,
        span_m=canvas.slider("span", 4, 6, 12, digits=1),
        rise_m=canvas.slider("rise", 1, 2, 5, digits=1),
        block_size_m=canvas.slider("block size", 0.3, 0.7, 1.2, digits=2),
    )
    layout = canvas.component(2, "Layout", divisions=canvas.slider("divisions", 8, 8, 30, digits=0))
    snow = _snow(canvas)
    shell = canvas.component(2, "Shell", unit_weight=_unit_weight(canvas), block_size=plan["block_size"])
    vault = canvas.component(
        3,
        "Solve",
        boundary=plan["boundary"],
        supports=plan["corners"],
        layout=layout["layout"],
        rise=plan["rise"],
        cases=snow,
        shell=shell["shell"],
    )["vault"]
    for name in ("Vault", "Check", "Blocks"):
        shown = canvas.component(4, name, is_hidden=name != "Blocks", vault=vault)
        canvas.panel(5, name.lower(), shown["summary"])
    return canvas


def _gridshell(version: str) -> Definition:
    """A glazed steel roof on four walls, sized for snow."""
    canvas = Definition("lierne-gridshell.ghx", version)
    plan = canvas.component(
        1,
        "Example Plan",
        is_hidden=True,
        span_m=canvas.slider("span", 6, 12, 30, digits=1),
        rise_m=canvas.slider("rise", 1.5, 4, 10, digits=1),
    )
    glazing = _pressure(canvas, 0.5)
    snow = _snow(canvas)
    frame = canvas.component(
        2,
        "Gridshell",
        material=canvas.panel(0, "material", text="steel"),
        pattern=canvas.panel(0, "pattern", text="triangles"),
    )
    vault = canvas.component(
        3,
        "Solve",
        boundary=plan["boundary"],
        supports=plan["boundary"],
        loads=glazing,
        rise=plan["rise"],
        cases=snow,
        gridshell=frame["gridshell"],
    )["vault"]
    canvas.component(4, "Preview", vault=vault)
    parts = canvas.component(4, "Frame", is_hidden=True, vault=vault)
    canvas.panel(5, "cutting list", parts["cutting_list"])
    canvas.panel(5, "summary", parts["summary"])
    return canvas


def _tied_floor(version: str) -> Definition:
    """A shallow floor on four columns that take no thrust, with a tie along each edge."""
    canvas = Definition("lierne-tied-floor.ghx", version)
    plan = _sized_plan(canvas, span=7.5, rise=0.75, thickness=0.08)
    _solve_tied(canvas, plan, plan["boundary"], _rollers(canvas, points=plan["corners"]), pressure=4)
    return canvas


def _dome(version: str) -> Definition:
    """A dome on a wall that takes no thrust, held by a ring beam."""
    canvas = Definition("lierne-dome-on-a-ring.ghx", version)
    plan = _sized_plan(canvas, span=24, rise=6, thickness=0.1)
    _solve_tied(canvas, plan, plan["circle"], _rollers(canvas, curves=plan["circle"]), pressure=1)
    return canvas


def _pavilion(version: str) -> Definition:
    """A shell with headroom at a doorway in each side, under a ceiling, checked under drifted snow."""
    canvas = Definition("lierne-pavilion.ghx", version)
    headroom = canvas.slider("headroom", 2, 2.8, 4, digits=1)
    plan = _sized_plan(canvas, span=12, rise=3.4, thickness=0.2, headroom_m=headroom)
    doorways = canvas.component(2, "Height Limit", at_least=plan["headroom"], curve=plan["doorways"])
    ceiling = canvas.component(2, "Height Limit", at_most=plan["rise"])
    layout = canvas.component(
        2,
        "Layout",
        divisions=canvas.slider("divisions", 6, 12, 36, digits=0),
    )
    snow = _snow(canvas)
    solve = canvas.component(
        3,
        "Solve",
        boundary=plan["boundary"],
        supports=plan["corners"],
        shell=_concrete_shell(canvas, plan),
        material=_concrete(canvas),
        layout=layout["layout"],
        heights=[doorways["limit"], ceiling["limit"]],
        cases=snow,
    )
    _show(canvas, solve["vault"])
    canvas.panel(5, "checks", canvas.component(4, "Check", is_hidden=True, vault=solve["vault"])["summary"])
    canvas.component(4, "Bake", vault=solve["vault"], bake=canvas.toggle("bake", False))
    return canvas


def _controls(version: str) -> Definition:
    """The controls on the network, and what each costs."""
    canvas = Definition("lierne-controls.ghx", version)
    plan = canvas.component(
        1,
        "Example Plan",
        is_hidden=True,
        span_m=canvas.slider("span", 4, 12, 30, digits=1),
        lift_m=canvas.slider("lift", 0, 1, 3, digits=1),
        rise_m=canvas.slider("rise", 1, 4, 10, digits=1),
        thickness_m=canvas.slider("thickness", 0.02, 0.08, 0.3, digits=2),
    )
    load = _pressure(canvas, 1)
    webs = canvas.component(2, "Self Weight", unit_weight=_unit_weight(canvas), thickness=plan["thickness"])
    layout = canvas.component(
        2,
        "Layout",
        divisions=canvas.slider("divisions", 2, 8, 30, digits=0),
        planar=canvas.toggle("planar", True),
        simplify=canvas.slider("simplify", 0, 0.01, 0.1, digits=3),
    )
    material = canvas.component(
        2,
        "Material",
        stress=canvas.slider("stress", 0.5, 5, 30, digits=1),
        density=canvas.slider("density", 500, 2400, 3000, digits=0),
        carbon_factor=canvas.slider("carbon factor", 0, 0.12, 1, digits=2),
        thickness=plan["thickness"],
    )
    solve = canvas.component(
        3,
        "Solve",
        boundary=plan["boundary"],
        supports=plan["corners"],
        loads=[load, webs["load"]],
        layout=layout["layout"],
        material=material["material"],
        rise=plan["rise"],
    )
    _show(canvas, solve["vault"])
    canvas.component(4, "Solid", is_hidden=True, vault=solve["vault"])
    for name in ("Force Diagram", "Prices"):
        canvas.component(4, name, vault=solve["vault"])
    path = canvas.panel(3, "path", text="vault.3dm")
    canvas.component(4, "Export", vault=solve["vault"], path=path, write=canvas.toggle("write", False))
    return canvas


def _comparison(version: str) -> Definition:
    """The force density method beside layout optimisation."""
    canvas = Definition("lierne-compare.ghx", version)
    plan = canvas.component(
        1, "Example Plan", is_hidden=True, span_m=canvas.slider("span", 4, 12, 30, digits=1)
    )
    layout = canvas.component(1, "Layout", divisions=canvas.slider("divisions", 2, 8, 20, digits=0))
    compare = canvas.component(
        2,
        "Compare",
        boundary=plan["boundary"],
        supports=plan["boundary"],
        layout=layout["layout"],
        side_by_side=canvas.toggle("side by side", True),
    )
    canvas.panel(3, "methods", compare["methods"])
    canvas.panel(4, "extra material", compare["extra_material"])
    canvas.component(3, "Preview", vault=compare["vaults"])
    return canvas


def _convergence(version: str) -> Definition:
    """The paper's square on three grids."""
    canvas = Definition("lierne-converge.ghx", version)
    plan = canvas.component(
        1, "Example Plan", is_hidden=True, span_m=canvas.slider("span", 4, 10, 30, digits=1)
    )
    grids = {"coarse": 12, "medium": 16, "fine": 24}
    sliders = [canvas.slider(name, 4, divisions, 60, digits=0) for name, divisions in grids.items()]
    study = canvas.component(
        2, "Converge", boundary=plan["boundary"], supports=plan["corners"], divisions=sliders
    )
    canvas.panel(3, "load paths", study["load_paths"])
    canvas.panel(3, "limit", study["limit"])
    return canvas


def _sized_plan(
    canvas: Definition, span: float, rise: float, thickness: float, **wires: UUID
) -> dict[str, UUID]:
    return canvas.component(
        1,
        "Example Plan",
        is_hidden=True,
        span_m=canvas.slider("span", span / 2, span, span * 2, digits=1),
        rise_m=canvas.slider("rise", rise / 3, rise, rise * 2, digits=2),
        thickness_m=canvas.slider("thickness", 0.03, thickness, 0.4, digits=2),
        **wires,
    )


def _rollers(canvas: Definition, **places: UUID) -> UUID:
    kind = canvas.panel(0, "kind", text="roller")
    return canvas.component(2, "Support", is_hidden=False, kind=kind, **places)["supports"]


def _pressure(canvas: Definition, value: float) -> UUID:
    return canvas.component(2, "Load", pressure=canvas.slider("pressure", 0.5, value, 10, digits=1))["load"]


def _snow(canvas: Definition) -> UUID:
    name = canvas.panel(0, "name", text="snow")
    live = canvas.slider("snow", 0.2, 0.5, 3, digits=1)
    return canvas.component(2, "Load Case", name=name, live=live)["case"]


def _unit_weight(canvas: Definition) -> UUID:
    return canvas.slider("unit weight", 5, 24, 30, digits=0)


def _concrete_shell(canvas: Definition, plan: dict[str, UUID]) -> UUID:
    return canvas.component(2, "Shell", unit_weight=_unit_weight(canvas), thickness=plan["thickness"])[
        "shell"
    ]


def _concrete(canvas: Definition) -> UUID:
    stress = canvas.slider("stress", 0.5, 10, 30, digits=1)
    density = canvas.slider("density", 500, 2400, 3000, digits=0)
    return canvas.component(2, "Material", stress=stress, density=density)["material"]


def _steel_ties(canvas: Definition) -> UUID:
    stress = canvas.slider("tie stress", 50, 300, 600, digits=0)
    density = canvas.slider("tie density", 500, 7850, 8000, digits=0)
    return canvas.component(2, "Ties", stress=stress, density=density)["ties"]


def _show(canvas: Definition, vault: UUID) -> None:
    """Only Preview draws: the surface would cover it."""
    canvas.component(4, "Preview", vault=vault)
    canvas.panel(5, "summary", canvas.component(4, "Vault", is_hidden=True, vault=vault)["summary"])


def _solve_tied(
    canvas: Definition, plan: dict[str, UUID], boundary: UUID, supports: UUID, pressure: float
) -> None:
    vault = canvas.component(
        3,
        "Solve",
        boundary=boundary,
        supports=supports,
        loads=_pressure(canvas, pressure),
        shell=_concrete_shell(canvas, plan),
        material=_concrete(canvas),
        rise=plan["rise"],
        ties=_steel_ties(canvas),
    )["vault"]
    _show(canvas, vault)
    canvas.panel(5, "tension, kN", canvas.component(4, "Tie Forces", is_hidden=True, vault=vault)["forces"])
    canvas.panel(5, "weight, kN", canvas.component(4, "Footings", is_hidden=True, vault=vault)["verticals"])

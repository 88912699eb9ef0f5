"""Definitions saved with earlier releases, whose scripts they hold, against today's service and ribbon."""

import tarfile
from pathlib import Path

import pytest

from tests.grasshopper.call_counter import CallCounter, calls_to_show
from tests.grasshopper.drawing import PAPERS_LOAD_PATH, corners, square
from tests.grasshopper.reference import parameters_of

SAVED = Path(__file__).parents[1] / "saved"


def unpacked(name, tmp_path_factory):
    """What `lierne grasshopper build` wrote then."""
    folder = tmp_path_factory.mktemp("earlier release")
    with tarfile.open(SAVED / name) as archive:
        for member in archive:
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    return folder


@pytest.fixture(scope="module")
def first_release(tmp_path_factory):
    return unpacked("version_1_grasshopper.tar.xz", tmp_path_factory)


@pytest.fixture(scope="module")
def release_with_briefs(tmp_path_factory):
    return unpacked("version_1_brief_grasshopper.tar.xz", tmp_path_factory)


@pytest.fixture(scope="module")
def release_with_shells(tmp_path_factory):
    return unpacked("version_1_shell_grasshopper.tar.xz", tmp_path_factory)


@pytest.mark.parametrize(
    ("example", "component", "output"),
    [
        ("lierne-first-vault.ghx", "Preview", "mesh"),
        ("lierne-controls.ghx", "Solid", "solid"),
        ("lierne-compare.ghx", "Compare", "vaults"),
        ("lierne-converge.ghx", "Converge", "limit"),
    ],
)
def test_each_example_still_solves(canvas, first_release, example, component, output):
    canvas.built = first_release
    placed = canvas.open(example)
    canvas.settle()
    assert any(placed[component][output]) and not any(each.said("error") for each in placed.values())


@pytest.mark.parametrize("is_solve_old", [True, False])
def test_old_and_new_components_work_on_one_canvas(canvas, built, first_release, tmp_path, is_solve_old):
    of_solve, of_the_rest = (first_release, built) if is_solve_old else (built, first_release)
    canvas.built = of_the_rest
    inputs = {
        "supports": canvas.feed("Support", points=corners()),
        "loads": canvas.feed("Load", pressure=1),
        "layout": canvas.feed("Layout", divisions=16),
        "settings": canvas.feed("Settings", time_limit=60),
    }
    canvas.built = of_solve
    solved = canvas.place("Solve", boundary=square(), **inputs).outputs["vault"]
    canvas.built = of_the_rest
    vault = canvas.place("Vault", vault=solved)
    preview = canvas.place("Preview", vault=solved)
    export = canvas.place("Export", vault=solved, path=str(tmp_path / "vault.obj"), write=True)
    canvas.settle()
    assert vault.one("load_path") == pytest.approx(1000 * PAPERS_LOAD_PATH, rel=1e-4)
    assert len(preview["widths"]) == len(vault["members"]) and Path(export.one("written")).is_file()


def test_todays_preview_and_vault_give_what_they_gave_with_far_fewer_calls(canvas, built, first_release):
    solve = canvas.place("Solve", boundary=square(), supports=corners(), wait=True)
    shown = []
    for canvas.built in (first_release, built):
        shown.append([canvas.place(name, vault=solve.outputs["vault"]) for name in ("Preview", "Vault")])
    canvas.solve()
    (old_preview, old_vault), (preview, vault) = shown
    assert preview["widths"] == pytest.approx(old_preview["widths"])
    for now, then in zip(preview["colours"], old_preview["colours"]):
        assert now == pytest.approx(then, abs=3)
    assert [(line.From, line.To) for line in vault["members"]] == [
        (line.From, line.To) for line in old_vault["members"]
    ]
    counter = CallCounter(canvas)
    calls = []
    for canvas.built in (first_release, built):
        calls.append(sum(calls_to_show(canvas, counter, "Preview", solve.one("vault"))))
    assert calls[0] > 100 * calls[1]


def test_a_definition_with_ties_still_solves(canvas, release_with_briefs):
    canvas.built = release_with_briefs
    placed = canvas.open("lierne-tied-floor.ghx")
    canvas.settle()
    assert len(placed["Tie Forces"]["lines"]) == 4 and not any(each.said("error") for each in placed.values())


def test_a_definition_with_a_case_on_the_worst_half_still_solves(canvas, release_with_briefs):
    canvas.built = release_with_briefs
    placed = canvas.open("lierne-pavilion.ghx")
    canvas.settle()
    assert not any(each.said("error") for each in placed.values())
    assert placed["Check"].one("summary").startswith("snow (") and placed["Check"].one("thicknesses") > 0


@pytest.mark.parametrize(
    ("example", "component", "output"),
    [("lierne-blocks.ghx", "Blocks", "meshes"), ("lierne-gridshell.ghx", "Frame", "solids")],
)
def test_a_definition_with_blocks_or_a_gridshell_still_solves(
    canvas, release_with_shells, example, component, output
):
    canvas.built = release_with_shells
    placed = canvas.open(example)
    # Searching for the snow's worst place and for a thickness takes seconds.
    placed["Load Case"].inputs["live"].Sources = []
    if "Shell" in placed:
        placed["Shell"].set(thickness=0.1)
    canvas.settle()
    assert any(placed[component][output]) and not any(each.said("error") for each in placed.values())


def test_parameters_keep_their_places_types_and_access(
    built, first_release, release_with_briefs, release_with_shells
):
    def described(ghuser):
        inputs = parameters_of(ghuser, "Input")
        outputs = [each["Name"] for each in parameters_of(ghuser, "Output")]
        return [(each["Name"], each["TypeHintID"], each["ScriptParamAccess"]) for each in inputs], outputs

    releases = (first_release, release_with_briefs, release_with_shells)
    components = [path for release in releases for path in release.glob("*.ghuser")]
    assert len(components) == 15 + 23 + 28
    for path in components:
        for now, then in zip(described(built / path.name), described(path)):
            assert now[: len(then)] == then

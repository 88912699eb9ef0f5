import ast
import re
import runpy
import struct
import sysconfig
import zlib
from email import message_from_bytes
from importlib.util import find_spec
from io import BytesIO
from itertools import combinations
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest

from lierne_grasshopper.archive.binary import read_binary
from lierne_grasshopper.archive.ghx import read_ghx
from lierne_grasshopper.builder.examples import example_files
from lierne_grasshopper.builder.wheel import PINS
from lierne_grasshopper.builder.yak import yak_package
from lierne_grasshopper.commands import build
from tests.grasshopper.reference import MANUAL, parameters_of, with_reference
from tests.grasshopper.script_stand_in import inner_chunk, script_in
from tests.statics import SHARED, needs_shared

SAMPLES = SHARED / "grasshopper-samples"
EXAMPLES = list(example_files("1.2.3"))
# Saved only where someone has chosen them, which the sample does not show for each kind of object.
USERS_CHOICES = {"Selected", "Hidden", "Mapping"}

# Saved definitions depend on these. A release may add to the end of a side, and change nothing else.
PROMISED = {
    "Support": ("points* curves* kind", "supports"),
    "Load": ("pressure region force point force_per_length curve direction", "load"),
    "Self Weight": ("unit_weight thickness members", "load"),
    "Layout": ("divisions spacing angle mesh lines* points* connectivity planar simplify", "layout"),
    "Material": ("stress density carbon_factor thickness", "material"),
    "Settings": ("tolerance time_limit backend corner_angle", "settings"),
    "Solve": (
        "boundary holes* supports* loads* layout material rise settings wait",
        "vault current error_points problem",
    ),
    "Compare": (
        "boundary holes* supports* loads* layout material settings wait",
        "methods vaults load_paths volumes extra_material rises current error_points",
    ),
    "Converge": (
        "boundary holes* supports* loads* layout material settings divisions* wait",
        "grids load_paths limit coefficient exponent current error_points",
    ),
    "Vault": (
        "vault",
        "mesh members forces areas support_points reactions thrusts "
        "load_path volume rise gap mass carbon summary",
    ),
    "Preview": ("vault width", "mesh colours widths"),
    "Solid": ("vault", "solid volume mass carbon"),
    "Force Diagram": ("vault centre scale", "edges thrusts units_per_kn"),
    "Prices": ("vault", "controls extra_material members_before members_after"),
    "Export": ("vault path write", "written"),
    "Setup": ("install remove port proxy doctor", "ready status examples report"),
    "Height Limit": ("at_least at_most point curve region surface within", "limit"),
    "Ties": ("stress curves* cost density carbon_factor", "ties"),
    "Load Case": ("name loads* worst_half lateral live", "case"),
    "Footings": ("vault", "points reactions thrusts verticals thrusts_per_metre verticals_per_metre"),
    "Tie Forces": ("vault", "lines forces areas volume mass carbon"),
    "Check": ("vault case", "names thicknesses factors network hinges summary verdicts loaded offsets"),
    "Shell": ("unit_weight thickness factor min_thickness block_size friction centring_spacing", "shell"),
    "Blocks": (
        "vault case",
        "meshes names masses stocks springers moving joints verdict friction_needed summary",
    ),
    "Shell Forces": ("vault", "greater lesser directions stress bearings bearing_widths"),
    "Gridshell": ("material cell pattern buckling_factor deflection_limit sections", "gridshell"),
    "Frame": (
        "vault buckle",
        "members solids sections utilisations marks panes buckled "
        "mass mass_per_area carbon buckling_factor deflection cutting_list summary",
    ),
    "Bake": ("vault layer bake", "baked"),
}


@pytest.fixture(params=PROMISED)
def ghuser(built, request):
    return built / f"Lierne_{request.param.replace(' ', '_')}.ghuser"


def structure(chunk, path=()):
    """Each item's place and type, whatever its index or value."""
    here = (*path, chunk.name)
    own = {(*here, item.name, item.kind) for item in chunk.items}
    return own.union(*(structure(child, here) for child in chunk.chunks))


def test_promised_parameters_are_there_with_tooltips(ghuser):
    outer = read_binary(ghuser.read_bytes())
    assert outer["Category"] == "Lierne" and outer["Description"].endswith(".")
    for side, promised in zip(("Input", "Output"), PROMISED[outer["NickName"]]):
        chunks = parameters_of(ghuser, side)
        names = [each["Name"] + "*" * (side == "Input" and each["ScriptParamAccess"]) for each in chunks]
        assert names[: len(promised.split())] == promised.split()
        assert all(each["ToolTip"].endswith(".") and each["NickName"] == each["Name"] for each in chunks)


def test_scripts_are_python_39_with_nothing_to_install(ghuser):
    script = script_in(inner_chunk(ghuser))
    nodes = list(ast.walk(ast.parse(script, feature_version=(3, 9))))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    for module in {name.split(".")[0] for name in modules} - {
        "Rhino",
        "Grasshopper",
        "System",
        "scriptcontext",
    }:
        origin = find_spec(module).origin
        is_standard = origin.startswith(sysconfig.get_path("stdlib")) and "site-packages" not in origin
        assert is_standard or origin in ("built-in", "frozen"), module
    assert script.isascii() and "# r:" not in script
    (run_script,) = [node for node in nodes if getattr(node, "name", None) == "RunScript"]
    names = [each["Name"] for each in parameters_of(ghuser, "Input")]
    assert [argument.arg for argument in run_script.args.args] == ["self", *names]


def test_each_component_has_an_icon_and_an_identity_of_its_own(built):
    outers = [read_binary(path.read_bytes()) for path in built.glob("*.ghuser")]
    assert (
        len({outer["Icon"] for outer in outers})
        == len({outer["InstanceGuid"] for outer in outers})
        == len(PROMISED)
    )
    for icon in (outer["Icon"] for outer in outers):
        assert icon[:8] == b"\x89PNG\r\n\x1a\n" and struct.unpack(">2I", icon[16:24]) == (24, 24)
        pixels = zlib.decompress(icon[41:-16])
        assert len(pixels) == 24 * (1 + 4 * 24) and any(pixels)


@needs_shared
def test_components_have_the_structure_of_the_reference(ghuser):
    reference = SAMPLES / "python3-component.ghuser"
    ours, theirs = read_binary(ghuser.read_bytes()), read_binary(reference.read_bytes())
    assert [item.name for item in ours.items] == [item.name for item in theirs.items]
    assert structure(ours) == structure(theirs) and ours["BaseID"] == theirs["BaseID"]
    ours, theirs = inner_chunk(ghuser), inner_chunk(reference)
    assert structure(ours) == structure(theirs)
    assert ours.child("Script").child("LanguageSpec") == theirs.child("Script").child("LanguageSpec")
    assert ours.child("ParameterData")["InputId"] == theirs.child("ParameterData")["InputId"]


@needs_shared
@pytest.mark.parametrize("example", EXAMPLES)
def test_examples_save_each_object_as_rhino_does(built, example):
    def by_type(path):
        found = {}
        for entry in read_ghx(path.read_bytes()).child("Definition").child("DefinitionObjects").chunks:
            found.setdefault(entry["GUID"], set()).update(structure(entry))
        return {
            key: {place for place in places if not USERS_CHOICES & {*place}} for key, places in found.items()
        }

    ours, theirs = by_type(built / example), by_type(SAMPLES / "saved-by-rhino-8.32.ghx")
    shared = ours.keys() & theirs.keys()
    assert len(shared) >= 2 and all(ours[key] == theirs[key] for key in shared)


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_wire_joins_parameters_that_exist(built, example):
    root = ElementTree.parse(built / example).getroot()

    def values(pattern):
        return [item.text for item in root.findall(pattern)]

    outputs = values(".//chunk[@name='OutputParam']/items/item[@name='InstanceGuid']")
    controls = values(
        ".//chunk[@name='Container']/items/item[@name='SourceCount']/../item[@name='InstanceGuid']"
    )
    sources, identifiers = values(".//item[@name='Source']"), values(".//item[@name='InstanceGuid']")
    assert sources and set(sources) <= {*outputs, *controls}
    assert len(sources) == sum(map(int, values(".//item[@name='SourceCount']")))
    assert len(identifiers) == len(set(identifiers))
    assert set(values(".//chunk[@name='Slider']/../../items/item[@name='InstanceGuid']")) < set(sources)


@pytest.mark.parametrize("example", EXAMPLES)
def test_nothing_in_an_example_overlaps(built, example):
    objects = read_ghx((built / example).read_bytes()).child("Definition").child("DefinitionObjects")
    boxes = [entry.child("Container").child("Attributes")["Bounds"] for entry in objects.chunks]
    for (x, y, width, height), (u, v, across, down) in combinations(boxes, 2):
        assert x + width < u or u + across < x or y + height < v or v + down < y


@pytest.mark.parametrize("example", EXAMPLES)
def test_nothing_in_an_example_draws_over_its_preview(built, example):
    objects = read_ghx((built / example).read_bytes()).child("Definition").child("DefinitionObjects")
    containers = [entry.child("Container") for entry in objects.chunks]
    shown = {each["NickName"] for each in containers if "Hidden" not in [item.name for item in each.items]}
    assert not shown & {"Vault", "Solid", "Example Plan", "Tie Forces", "Footings", "Check", "Frame"}


def test_the_yak_package_holds_the_components_and_a_manifest(built):
    with ZipFile(built / "lierne-1.2.3-rh8_18-any.yak") as package:
        assert package.testzip() is None
        assert all(package.read(path.name) == path.read_bytes() for path in built.glob("*.ghuser"))
        manifest = package.read("manifest.yml").decode()
        assert {"icon.png", f"misc/{EXAMPLES[0]}"} < set(package.namelist())
    assert manifest.startswith("name: lierne\nversion: 1.2.3\nauthors:\n- ") and "\ndescription:" in manifest


def test_the_package_holds_a_wheel_with_all_of_lierne(built):
    version = pytest.importorskip("lierne", reason="Rhino's Python has no server").__version__
    with ZipFile(built / "lierne-1.2.3-rh8_18-any.yak") as package:
        wheel = ZipFile(BytesIO(package.read(f"lierne-{version}-py3-none-any.whl")))
    names = wheel.namelist()
    assert {
        "lierne/viewer/index.html",
        "lierne/bundled_examples/pavilion.json",
        "lierne_grasshopper/supervisor.py",
        "compas_lierne/__init__.py",
        f"lierne-{version}.dist-info/licenses/LICENSE",
    } < set(names)
    assert not [name for name in names if "__pycache__" in name or "direct_url" in name]
    listed = wheel.read(f"lierne-{version}.dist-info/RECORD").decode().splitlines()
    assert [row.split(",")[0] for row in listed] == names


def test_the_packages_wheel_demands_each_pinned_version(built):
    pytest.importorskip("lierne", reason="Rhino's Python has no server")
    with ZipFile(built / "lierne-1.2.3-rh8_18-any.yak") as package:
        (name,) = [name for name in package.namelist() if name.endswith(".whl")]
        wheel = ZipFile(BytesIO(package.read(name)))
    (description,) = [wheel.read(name) for name in wheel.namelist() if name.endswith("/METADATA")]
    demands = message_from_bytes(description).get_all("Requires-Dist")
    _, *pins = PINS.read_text(encoding="utf-8").splitlines()
    assert len(pins) > 20 and set(pins) <= set(demands)
    assert [pin for pin in pins if not re.fullmatch(r"[\w-]+==[\w.]+( ; [^/@]+)?", pin)] == []


def test_the_version_is_the_same_wherever_it_stands():
    root = MANUAL.parents[1]
    places = {
        "server/lierne/__init__.py": r'__version__ = "(.+)"',
        "compas_plugin/compas_lierne/__init__.py": r'__version__ = "(.+)"',
        "CITATION.cff": r"\nversion: (.+)",
        "CHANGELOG.md": r"\n## (.+)",
        "docs/grasshopper.md": r"lierne-(.+)-rh8",
    }
    found = {name: re.search(place, (root / name).read_text("utf-8"))[1] for name, place in places.items()}
    assert len(set(found.values())) == 1, found


@pytest.mark.parametrize(("python", "semantic"), [("1.2.0rc1", "1.2.0-rc1"), ("1.2.0.dev3", "1.2.0-dev3")])
def test_a_prerelease_gets_a_version_that_yak_takes(python, semantic):
    name, content = yak_package(python, {}, {})
    assert name == f"lierne-{semantic}-rh8_18-any.yak"
    assert f"version: {semantic}\n" in ZipFile(BytesIO(content)).read("manifest.yml").decode()


def test_a_build_is_reproducible(built, tmp_path):
    again = build(tmp_path / "new" / "folder", "1.2.3")
    assert {path.name: path.read_bytes() for path in again} == {
        p.name: p.read_bytes() for p in built.iterdir()
    }


def test_building_into_a_file_is_refused_plainly(tmp_path):
    (tmp_path / "taken").write_bytes(b"mine")
    with pytest.raises(OSError, match=r"Could not write into .*taken"):
        build(tmp_path / "taken", "1.2.3")
    assert (tmp_path / "taken").read_bytes() == b"mine"


def test_the_manual_describes_the_built_components(built):
    text = MANUAL.read_text(encoding="utf-8")
    assert text == with_reference(text, built), "run: python -m tests.grasshopper.reference"


def test_the_manuals_diagrams_are_those_of_the_examples():
    images = MANUAL.with_name("images")
    drawn = runpy.run_path(str(images / "wiring.py"))["diagrams"]()
    committed = {path.name: path.read_text(encoding="utf-8") for path in images.glob("wiring-*.svg")}
    assert committed == drawn, "run: python docs/images/wiring.py"
    assert set(re.findall(r"images/(wiring-.+\.svg)", MANUAL.read_text(encoding="utf-8"))) == set(drawn)

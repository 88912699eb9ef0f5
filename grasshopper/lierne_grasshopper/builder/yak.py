"""The package for Rhino's Package Manager."""

import re

from lierne_grasshopper.builder.icons import icon_png
from lierne_grasshopper.builder.zipping import zip_of

_MANIFEST = """\
name: lierne
version: {version}
authors:
- The Lierne contributors
description: >
  Finds a vault in pure compression: ribs of least material, a shell or a gridshell.
  Needs Rhino 8.18 or later. Begin with Setup, on Grasshopper's Lierne tab: it installs the solver.
keywords:
- vault
- form-finding
- funicular
- layout-optimisation
icon: icon.png
"""


def yak_package(version: str, files: dict[str, bytes], examples: dict[str, bytes]) -> tuple[str, bytes]:
    """Its file name, which tells Rhino what it runs on, and its content. `files` go at its top."""
    # Python's 1.2.0rc1 is 1.2.0-rc1 in the semantic versions that Yak demands.
    semantic = re.sub(r"^(\d+\.\d+\.\d+)\.?(?=[a-z])", r"\1-", version)
    entries = {
        "manifest.yml": _MANIFEST.format(version=semantic).encode("utf-8"),
        "icon.png": icon_png("Solve", 64),
        **files,
        **{f"misc/{name}": data for name, data in examples.items()},
    }
    return f"lierne-{semantic}-rh8_18-any.yak", zip_of(entries)

"""The finished vault as geometry: every node's place in space, and the surface on them."""

from dataclasses import dataclass

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.controls.vault import Vault
from lierne.form.heights import fill_heights


@dataclass(frozen=True)
class Shape:
    nodes: Floats  # (n, 3) in plan units
    triangles: Indices


def shape_of(vault: Vault) -> Shape:
    triangles = vault.surface()
    heights = fill_heights(vault.scaled.ground.xy, triangles, vault.heights, vault.known)
    return Shape(np.column_stack([vault.network.xy, heights]), triangles)

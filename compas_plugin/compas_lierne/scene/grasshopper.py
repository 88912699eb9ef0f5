"""Turns a vault into geometry for a Grasshopper output."""

from __future__ import annotations

from typing import Any

from compas.geometry import Line
from compas_ghpython.scene import GHSceneObject
from compas_rhino.conversions import line_to_rhino, mesh_to_rhino

from compas_lierne.scene.parts import VaultObject


class GrasshopperVaultObject(GHSceneObject, VaultObject):
    def draw(self) -> list[Any]:
        """The mesh, then lines for the members, reactions, force diagram, ties and case."""
        self._guids = [
            line_to_rhino(part.geometry)
            if isinstance(part.geometry, Line)
            else mesh_to_rhino(part.geometry, color=part.color, disjoint=False)
            for part in self.parts()
        ]
        return self.guids

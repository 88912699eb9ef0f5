"""Finding the triangles under a point, against Shapely."""

import numpy as np
import pytest
import shapely

from lierne.geometry.faces import Faces


@pytest.mark.parametrize("reach", [1e-9, 1e-3, 0.05])
def test_finds_the_triangles_that_shapely_does(reach):
    rng = np.random.default_rng(0)
    corners = rng.random((200, 1, 2)) + rng.normal(size=(200, 3, 2)) * rng.choice([0.1, 0.002], (200, 1, 2))
    on_edges = corners[:, :2].mean(axis=1)
    points = np.vstack([rng.random((500, 2)), corners[:, 0], on_edges, on_edges + 0.9 * reach])
    found = Faces(corners).all_under(points, reach)
    near = shapely.distance(shapely.points(points)[:, None], shapely.polygons(corners)) <= reach
    assert sorted(zip(found.point, found.face, strict=True)) == list(zip(*np.nonzero(near), strict=True))
    assert np.einsum("kc,kcj->kj", found.weights, corners[found.face]) == pytest.approx(points[found.point])

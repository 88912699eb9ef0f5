/** A shell in a drawing: its skin, its edges, and the lines of thrust on it. */

import { between, links } from "../geometry.js";
import { linesOf } from "../quantities.js";
import { channelsOf, COLORS } from "./colors.js";
import { rimOf } from "./mesh.js";

/**
 * @import {Mesh, Point, Result} from "../types.js"
 * @import {Drawing} from "./drawing.js"
 */

// Radii, in plan sizes.
const EDGE = 0.002;
const LINE = 0.0007;

/** @param {Drawing} drawing @param {Point[][]} segments @param {number} radius */
function addStrokes(drawing, segments, radius) {
  for (const [from, to] of segments.map((ends) => ends.map(drawing.local)))
    drawing.rods.push({ shape: "bar", from, to, radius, color: COLORS.shellLine });
}

/**
 * A surface that is blue where a live load stood.
 * @param {Drawing} drawing @param {Mesh} mesh @param {string} color @param {number[] | null | undefined} loaded
 */
export function addLoadedSkin(drawing, { vertices, faces }, color, loaded, opacity = 1) {
  const [bare, covered] = [color, COLORS.loaded].map(channelsOf);
  const colors = vertices.map((_, node) => between(bare, covered, loaded?.[node] ?? 0));
  drawing.addSkin(vertices.map(drawing.local), faces, colors, opacity);
}

/** @param {Drawing} drawing @param {{mesh: Mesh | null, loaded?: number[] | null}} surface */
export function addShell(drawing, { mesh, loaded }) {
  if (!mesh) return;
  addLoadedSkin(drawing, mesh, COLORS.shell, loaded);
  addStrokes(drawing, rimOf(mesh), EDGE);
}

/** @param {Drawing} drawing @param {Result} result */
export function addThrustLines(drawing, result) {
  addStrokes(drawing, linesOf(result).flatMap(links), LINE);
}

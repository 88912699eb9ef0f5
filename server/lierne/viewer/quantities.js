/** What a result amounts to, for the report, the drawing and the variants alike. */

import { bearing } from "./geometry.js";
import { depthOf } from "./gridshell.js";
import { figure, largest, smallest, sum } from "./numbers.js";
import { fineUnits, METRES } from "./units.js";

/** @import {Footing, Result, WorstFooting} from "./types.js" */

/** Supports above this are on a site with a datum of its own, and not on columns. */
const TALLEST_COLUMN_METRES = 12;
/** 1 is a barrel, and 0 a dome. */
const ONE_WAY = 0.7;

/** A shell's members lie in its surface, so a straight line between their ends is wrong. @param {Pick<Result, "thrusts">} result */
export const isShell = ({ thrusts }) => Boolean(thrusts);

/** The lines to draw on a shell in place of its members. @param {Result} result */
export const linesOf = ({ shell }) => shell?.lines ?? [];

/** What would be built: the frame, the shell or the webs, or else the solid, or else the members. @param {Result} result */
export function bodyOf(result) {
  if (result.gridshell) {
    const { mass, carbon, material, sections } = result.gridshell;
    const thickness = largest(sections.map(depthOf));
    return { volume: mass / material.density, mass, carbon, thickness, name: "Frame" };
  }
  if (result.shell) return { ...result.shell, name: isShell(result) ? "Shell" : "Webs" };
  if (result.solid) return { ...result.solid, name: "Solid" };
  const { volume, mass, carbon } = result;
  return { volume, mass, carbon, thickness: 0, name: "Ribs" };
}

/** The surface that would be built. @param {Result} result */
export const meshOf = ({ gridshell, mesh }) =>
  gridshell ? { vertices: gridshell.nodes, faces: gridshell.faces } : mesh;

/** The ends of each member that would be built. @param {Result} result */
export function chordsOf(result) {
  const { nodes, members } = result.gridshell ?? result;
  return members.map((ends) => ends.map((node) => nodes[node]));
}

/**
 * The angle from x of the way that the vault arches, or 0 unless it does so mainly one way.
 * It is the principal direction of the members' slopes in plan, weighted by their forces.
 * @param {Result} result
 */
export function spanOf({ nodes, members, forces }) {
  let [cosine, sine, total] = [0, 0, 0];
  members.forEach(([a, b], member) => {
    const weight = forces[member] * Math.abs(nodes[b][2] - nodes[a][2]);
    const twice = 2 * bearing(nodes[a], nodes[b]);
    cosine += weight * Math.cos(twice);
    sine += weight * Math.sin(twice);
    total += weight;
  });
  if (Math.hypot(cosine, sine) <= ONE_WAY * total) return 0;
  // From -45° to 135°, so that rounding cannot turn a span along y end for end.
  const angle = Math.atan2(sine, cosine) / 2;
  return angle < -Math.PI / 4 ? angle + Math.PI : angle;
}

/** Each for the worst of the cases. @param {Result} result */
export const tiesOf = ({ envelope, ties }) => envelope?.ties ?? ties;

/** Each with its worst over the cases. @param {Result} result @returns {(Footing & Partial<WorstFooting>)[]} */
export const footingsOf = ({ envelope, footings }) =>
  footings.map((footing, index) => ({ ...footing, ...envelope?.footings[index] }));

/** A smaller force on a footing is only rounding. @param {Result} result */
export const noiseOf = (result) =>
  1e-6 * largest(footingsOf(result).map(({ thrust, vertical }) => Math.hypot(thrust, vertical)));

/** In kN, or 0 for none. @param {Partial<WorstFooting>} footing @param {number} noise */
export const upliftOf = ({ least_vertical = 0 }, noise) => (least_vertical < -noise ? -least_vertical : 0);

/** With the ties', which a frame's already holds. @param {Result} result @param {"mass" | "carbon"} quantity */
export function totalOf(result, quantity) {
  const own = bodyOf(result)[quantity];
  return own === null || result.gridshell ? own : sum([own, tiesOf(result)?.[quantity] ?? 0]);
}

/** The supports that hold the vault up. @param {Result} result */
export const standing = ({ supports }) => supports.filter(({ type }) => type !== "symmetry");

/** The level that people stand on. @param {Result} result */
export function floorOf(result) {
  const lowest = smallest(standing(result).map(({ node }) => result.nodes[node][2]));
  const isOnColumns = lowest > 0 && lowest * METRES[result.units] <= TALLEST_COLUMN_METRES;
  return isOnColumns || lowest === Infinity ? 0 : lowest;
}

/** A tie's section. @param {number} area In m². @param {string} units */
export const sectionText = (area, units) =>
  `${figure(area / METRES[fineUnits(units)] ** 2, 3)} ${fineUnits(units)}²`;

/** As the plan names it. @param {Footing} footing @param {number} index */
export const footingName = ({ length }, index) => `${length === null ? "Support" : "Wall"} ${index + 1}`;

/** @param {Footing} footing @param {number} index @param {number} uplift */
export function footingText(footing, index, uplift) {
  const { length, vertical, thrust, vertical_per_metre, thrust_per_metre } = footing;
  const forces = (length === null ? [vertical, thrust] : [vertical_per_metre, thrust_per_metre]).map(
    (force) => figure(Number(force?.toFixed(4)), 3),
  );
  const carried = `↓ ${forces[0]}  → ${forces[1]} ${length === null ? "kN" : "kN/m"}`;
  return `${footingName(footing, index)}\n${carried}${uplift ? `\nUplift ${figure(uplift, 3)} kN` : ""}`;
}

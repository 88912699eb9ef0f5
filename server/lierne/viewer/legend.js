/** What the drawing's colours mean. */

import { element } from "./dom.js";
import { figure, largest } from "./numbers.js";
import { tiesOf } from "./quantities.js";
import { COLORS, RAMP, shareAt } from "./scene/colors.js";
import { coloredSections } from "./scene/gridshell.js";
import { MAIN_RIBS } from "./scene/vault.js";

/** @import {Check, Gridshell, Judged, Result} from "./types.js" */

/** @param {string} color @param {string} words */
function key(color, words, shape = "") {
  const swatch = element("i", { class: shape });
  swatch.style.background = color;
  return element("div", { class: "key" }, [swatch, words]);
}

/** @param {string} title @param {string[]} marks At its start, its middle and its end. */
function labelledRamp(title, marks) {
  const ramp = element("div", { class: "ramp" });
  ramp.style.background = `linear-gradient(to right, ${RAMP.join(",")})`;
  const ticks = marks.map((mark) => element("span", {}, [mark]));
  return [title, ramp, element("div", { class: "ticks" }, ticks)];
}

/** @param {number[]} forces */
function forceRamp(forces) {
  const marks = [0, 0.5, 1].map((along) => figure(largest(forces) * shareAt(along), 3));
  return labelledRamp("Compression, kN", marks);
}

/** @param {Gridshell} frame @param {string} units @param {string} subject @param {string[]} layers */
function frameKeys(frame, units, subject, layers) {
  if (layers.includes("buckled")) {
    const title = `Buckles at ${figure(frame.buckling_factor, 3)} × “${frame.buckled_under}”, enlarged`;
    return labelledRamp(title, ["still", "", "moves most"]);
  }
  if (subject === "utilisation") return labelledRamp("Utilisation", ["0", "0.5", "1"]);
  return coloredSections(frame, units).map(({ color, name }) => key(color, name));
}

/** @param {Judged} judged */
export const blockLegend = ({ moving }) => [
  moving.length > 0 && key(COLORS.fault, "Blocks that move", "dot"),
  key(COLORS.springer, "Springers, held fast", "dot"),
];

/** @param {Result} result @param {string | Check} subject @param {string[]} layers */
export function legend(result, subject, layers) {
  const limits = layers.includes("limits") && key(COLORS.limit, "Height limit");
  if (result.gridshell) return [limits, ...frameKeys(result.gridshell, result.units, String(subject), layers)];
  const check = typeof subject === "string" ? null : subject;
  const { forces } = check ?? result;
  const ties = check ? check.ties : tiesOf(result);
  const { length } = result.ribs;
  const ribs = length > MAIN_RIBS ? `The ${MAIN_RIBS} heaviest of ${length} ribs` : `${length} ribs`;
  const members = subject === "ribs" ? [ribs] : forceRamp(forces);
  return [
    check?.loaded && key(COLORS.loaded, "Where the live load stood", "dot"),
    check && key(COLORS.topFace, "Hinge at the top face", "dot"),
    check && key(COLORS.bottomFace, "Hinge at the bottom", "dot"),
    limits,
    layers.includes("ties") && ties && key(COLORS.tie, `Ties, to ${figure(largest(ties.forces), 3)} kN`),
    layers.includes("lines") && key(COLORS.shellLine, check ? "Thrust under own loads" : "Lines of thrust"),
    ...(layers.includes("members") ? members : []),
  ];
}

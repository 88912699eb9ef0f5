/** A gridshell's own figures. */

import { element, table } from "./dom.js";
import { sectionsUsed } from "./gridshell.js";
import { count, extra, figure } from "./numbers.js";
import { below, figures, section } from "./report-parts.js";
import { fineUnits, inFineUnits } from "./units.js";

/** @import {Gridshell} from "./types.js" */

/** @type {Record<string, string>} */
const PATTERNS = { triangles: "Triangles", quads: "Quads", network: "Network" };

/** @param {Gridshell} frame @param {string} units */
export function frameFigures(frame, units) {
  const fine = (/** @type {number} */ length) => figure(inFineUnits(length, units), 3);
  const rows = [
    ["Buckling factor", figure(frame.buckling_factor, 3)],
    ["Utilisation", figure(frame.utilisation, 2)],
    ["Deflection", fine(frame.deflection), `of ${fine(frame.allowed_deflection)} ${fineUnits(units)} allowed`],
    ...(frame.carbon === null ? [] : [["Embodied carbon", figure(frame.carbon), "kgCO₂e"]]),
  ];
  return section("Frame", figures(rows));
}

/** @param {Gridshell} frame @param {string} units */
export function sectionTable(frame, units) {
  const rows = sectionsUsed(frame, units).map(({ name, members, length, mass }) => [
    element("span", {}, [name, below(`${figure(length, 3)} ${units} in all`)]),
    count(members.length),
    figure(mass, 3),
  ]);
  return section("Sections", table([frame.material.name, "Members", "kg"], rows));
}

/** @param {Gridshell} frame */
export function patternTable(frame) {
  const rows = Object.entries(frame.masses).map(([pattern, mass]) => {
    if (mass === null) return [PATTERNS[pattern], "–", "no sections do"];
    return [PATTERNS[pattern], figure(mass), pattern === frame.pattern ? "shown" : extra(mass / frame.mass - 1)];
  });
  return section("Pattern", table(["", "kg", ""], rows));
}

/** What a report leads with: whether the vault stands, how thick and how heavy it is, and how hard it pushes. */

import { blockAlarmOf, gravestOf, loadsOf } from "./blocks.js";
import { alarmOf, casesByNeed, caseText, verdictOf } from "./cases.js";
import { element } from "./dom.js";
import { figure, largest } from "./numbers.js";
import { bodyOf, footingsOf, noiseOf, sectionText, standing, tiesOf } from "./quantities.js";
import { aside, figures } from "./report-parts.js";
import { fineUnits, inFineUnits } from "./units.js";

/** @import {Gridshell, Result} from "./types.js" */

const NO_CASES = "Other loads, such as snow or wind, are not checked.";
const ONLY_CASES = "Only the load cases given are checked.";
const UNCHECKED = "Buckling, creep and supports that move are not checked.";
const UNBUCKLED = "The size of ribs ignores buckling. For real sections, build it as a Gridshell.";
const FIRST_SIZING = "This is a first sizing, not a code check: joints, imperfections and fire are left out.";

/** @param {string} verdict @param {string} words */
const finding = (verdict, words, isAlarm = false) =>
  element("p", { class: isAlarm ? "governing alarm" : "governing" }, [
    verdict && element("strong", {}, [verdict]),
    verdict ? ` ${words}` : words,
  ]);

/** No frame is returned that fails a combination. @param {Gridshell} frame */
function frameFinding({ combinations }) {
  const cases = new Set(combinations.flatMap((each) => each.case ?? []));
  if (!cases.size) return finding("Sized for its own loads only.", NO_CASES);
  return finding("Sized", `for its own loads and for ${[...cases].join(", ")}. ${ONLY_CASES}`);
}

/** As `overstress` in formats/writing/headlines.py, where the result has only a warning. @param {Result} result */
export function overstress({ shell, forces, areas }) {
  const allowed = largest(forces) / largest(areas) / 1000;
  if (!shell?.stress || shell.stress <= allowed) return "";
  return `The shell's compression reaches ${figure(shell.stress, 3)} MPa, and ${figure(allowed)} is allowed.`;
}

/** Whatever fails is said alone: a shell that stands is no news while its blocks fall. @param {Result} result */
function findings(result) {
  if (result.gridshell) return [frameFinding(result.gridshell)];
  const [check] = casesByNeed(result);
  const [blocks, blockAlarm] = [gravestOf(result), blockAlarmOf(result)];
  const alarms = [];
  if (blocks && blockAlarm) alarms.push(finding(blockAlarm, `under ${loadsOf(blocks)}.`, true));
  if (check && alarmOf(check)) {
    // Without a thickness, the case's own words end in its verdict.
    const verdict = check.required_thickness === null ? "" : `${verdictOf(check)}.`;
    alarms.push(finding(verdict, caseText(check, result), true));
  }
  if (overstress(result)) alarms.push(finding("Overstressed.", overstress(result), true));
  if (alarms.length) return alarms;
  if (!check && blocks) return [finding("The blocks stand under their own loads.", NO_CASES)];
  if (!check) return [finding("In balance under its own loads.", NO_CASES)];
  if (!check.verdict) return [finding("Not judged:", `it has no thickness. ${caseText(check, result)}`)];
  return [finding("Stands.", `${caseText(check, result)}${blocks ? " The blocks stand too." : ""}`)];
}

/** @param {Result} result */
function thickness(result) {
  const { units, areas, gridshell } = result;
  const body = bodyOf(result);
  if (!body.thickness) return ["Largest rib", ...sectionText(largest(areas), units).split(" ")];
  const fine = figure(inFineUnits(body.thickness, units), 6);
  return [gridshell ? "Deepest section" : "Thickness", fine, fineUnits(units)];
}

/** Without a density there is only the volume. @param {Result} result */
function weight(result) {
  const { name, volume, mass } = bodyOf(result);
  const part = name.toLowerCase();
  if (mass === null) return ["Volume", figure(volume), "m³", `of the ${part}`];
  const perArea = result.gridshell && `${figure(result.gridshell.mass_per_area, 3)} kg/m² of plan`;
  return ["Mass", figure(mass), "kg", perArea || `${figure(volume)} m³ of ${part}`];
}

/** A wall's is per metre, since its sum cancels round a ring. @param {Result} result */
function thrusts(result) {
  const footings = footingsOf(result).filter(({ type }) => type !== "symmetry");
  const points = result.footings.length ? footings.filter(({ length }) => length === null) : standing(result);
  const noise = Math.max(0, noiseOf(result));
  /** @param {number[]} forces @param {string} unit @param {string} where */
  const row = (forces, unit, where) =>
    forces.length ? [["Thrust", figure(largest(forces) < noise ? 0 : largest(forces), 3), unit, where]] : [];
  const tension = largest(tiesOf(result)?.forces ?? []);
  return [
    ...row(points.map(({ thrust }) => thrust), "kN", "most on a support"),
    ...row(footings.flatMap(({ thrust_per_metre }) => thrust_per_metre ?? []), "kN/m", "most on a wall"),
    ...(tension > 0 ? [["Tension", figure(tension, 3), "kN", "most in a tie"]] : []),
  ];
}

/** @param {Result} result */
function caveats(result) {
  const { gridshell, shell, checks, envelope } = result;
  if (gridshell) return FIRST_SIZING;
  const omitted = envelope ? envelope.missing_cases : checks.map(({ name }) => name);
  return [
    omitted.length > 0 && `The thrust leaves out ${omitted.join(", ")}.`,
    checks.length > 0 && ONLY_CASES,
    (shell || checks.length > 0) && UNCHECKED,
    !shell && UNBUCKLED,
  ]
    .filter(Boolean)
    .join(" ");
}

/** @param {Result} result */
export const lead = (result) => [
  ...findings(result),
  figures(
    [thickness(result), weight(result), ...thrusts(result), ["Rise", figure(result.rise), result.units]],
    "figures headline",
  ),
  aside(caveats(result)),
];

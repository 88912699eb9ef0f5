/** A result in figures. */

import { blockSubjectOf, blockVerdictOf, frictionNeeded, judgementsOf, loadsOf } from "./blocks.js";
import { alarmOf, casesByNeed, subjectOf, thicknessNeeded, verdictOf } from "./cases.js";
import { button, element, table } from "./dom.js";
import { count, extra, figure, gapPercent, largest, place, sum } from "./numbers.js";
import {
  bodyOf,
  footingName,
  footingsOf,
  isShell,
  noiseOf,
  sectionText,
  tiesOf,
  upliftOf,
} from "./quantities.js";
import { frameFigures, patternTable, sectionTable } from "./report-gridshell.js";
import { lead } from "./report-lead.js";
import { aside, below, figures, section } from "./report-parts.js";

/** @import {Blocks, Price, Result, Weighed} from "./types.js" */

const CONTROLS = {
  heights: "Height limits",
  rise: "Chosen rise",
  smooth: "Smoothing",
  simplify: "Fewer members",
  planar: "No crossings",
};
const ASSUMED =
  "The proof takes the blocks as rigid and uncrushable, and the springers as held fast. It shows that a safe " +
  "state exists, which with friction is necessary and not a guarantee.";

/** @param {Weighed} body */
const weights = ({ mass, carbon }) => [
  ...(mass === null ? [] : [["Mass", figure(mass), "kg"]]),
  ...(carbon === null ? [] : [["Embodied carbon", figure(carbon), "kgCO₂e"]]),
];

/** In the words of `optimality` in formats/writing/figures.py. @param {Result} result */
function known(result) {
  const { status, gap, locally_optimal, prices, rise, shell } = result;
  const least = shell ? "load path" : "material";
  const unproven = `; how near it is to the least ${least} is not proven`;
  if (isShell(result)) return ["A shell", `its forces lie inside it${unproven}`];
  if (status === "optimal")
    return ["Optimal", `within ${gapPercent(gap)} of the least ${least} for these nodes`];
  const isRaised = prices.some(
    ({ control, rise_before }) => control === "rise" && rise_before && rise_before < 0.998 * rise,
  );
  const settled = `no small change saves ${least}${isRaised ? ", short of a peak at the crown" : ""}`;
  const bound =
    gap === null ? unproven : `, and nothing on these nodes can save more than ${gapPercent(gap / (1 + gap))}`;
  return locally_optimal
    ? ["Locally optimal", settled + bound]
    : ["Feasible", `it is in balance, in pure compression${bound}`];
}

/** Never in colour, where it would read as a verdict on whether the vault stands. @param {Result} result */
function optimality(result) {
  const [word, proof] = known(result);
  return element("p", { class: "verdict" }, [element("strong", {}, [`${word}:`]), ` ${proof}.`]);
}

/** @param {number | null} before @param {number | null} after */
function change(before, after) {
  if (before === null || after === null) return "–";
  return before ? extra(after / before - 1) : `0 → ${figure(after, 3)}`;
}

/** Load path is the material of bare ribs, but not of a shell or of webs. @param {Result} result */
function priceTable(result) {
  const { prices, ties } = result;
  /** @type {Record<string, (price: Price) => string>} */
  const columns = {};
  if (prices[0].shell_volume_before === null)
    columns[result.shell ? "Load path" : "Material"] = (price) => extra(price.extra_material);
  else {
    columns[bodyOf(result).name] = (price) => change(price.shell_volume_before, price.shell_volume_after);
    if (ties) columns.Ties = (price) => change(price.tie_volume_before, price.tie_volume_after);
    if (prices.some((price) => Number(price.thrust_after) > noiseOf(result)))
      columns.Thrust = (price) => change(price.thrust_before, price.thrust_after);
  }
  if (!isShell(result))
    columns.Members = (price) => `${count(price.members_before)} → ${count(price.members_after)}`;
  return table(
    ["Control", ...Object.keys(columns)],
    prices.map((price) => [CONTROLS[price.control], ...Object.values(columns).map((cell) => cell(price))]),
  );
}

/** @param {Blocks} blocks @param {(subject: string) => void} show */
function blockSection(blocks, show) {
  const heaviest = blocks.masses.indexOf(largest(blocks.masses));
  const rows = judgementsOf({ blocks }).map((judged) => [
    button(loadsOf(judged), () => show(blockSubjectOf(judged)), { class: "plain" }),
    element("span", { class: judged.verdict !== "stands" && "short" }, [blockVerdictOf(judged)]),
  ]);
  return section(
    "Blocks",
    table(["Under", "Verdict"], rows),
    figures([
      ["Blocks", count(blocks.names.length)],
      ["Courses", count(largest(blocks.courses))],
      [`Heaviest, ${blocks.names[heaviest]}`, figure(blocks.masses[heaviest], 3), "kg"],
      ["Friction given", figure(blocks.friction)],
      ["Friction needed", frictionNeeded(blocks), blocks.checks.length ? "under own loads" : ""],
    ]),
    aside(ASSUMED),
  );
}

/** @param {Result} result @param {(subject: string) => void} show */
function caseTable(result, show) {
  const rows = casesByNeed(result).map((check) => [
    check.nodes.length ? button(check.name, () => show(subjectOf(check)), { class: "plain" }) : check.name,
    thicknessNeeded(check, result) || "–",
    element("span", { class: alarmOf(check) && "short" }, [verdictOf(check).toLowerCase() || "–"]),
  ]);
  const notes = result.checks.map(({ name, note }) => note && aside(`${name}: ${note}`));
  return element("div", {}, [table(["Case", "Needs", "Verdict"], rows), ...notes]);
}

/** What the figures of the ties and the footings cover. @param {Result} result */
function coverage({ checks, envelope, gridshell }) {
  if (gridshell) return aside("The worst of the problem's loads and any cases, unfactored.");
  if (!checks.length) return null;
  if (!envelope) return aside("Under the problem's loads alone: a case may ask more.");
  const missing = envelope.missing_cases.join(", ");
  return element("p", {}, [
    element("small", {}, ["The worst of the problem's loads and the cases. "]),
    missing && element("small", { class: "short" }, [`Left out, with no network found: ${missing}.`]),
  ]);
}

/** @param {Result} result */
function footingTable(result) {
  const noise = noiseOf(result);
  const isEnvelope = result.gridshell || (result.envelope && result.checks.length > 0);
  /** @param {string | null | undefined} name */
  const under = (name) => isEnvelope && below(name ?? "own loads");
  /** @param {number} force @param {number | null} perMetre @param {string | null | undefined} name */
  const cell = (force, perMetre, name) => [
    figure(Math.abs(force) < noise ? 0 : force, 3),
    perMetre !== null && below(`${figure(perMetre < noise ? 0 : perMetre, 3)} /m`),
    Math.abs(force) >= noise && under(name),
  ];
  const rows = footingsOf(result).map((footing, index) => {
    const uplift = upliftOf(footing, noise);
    return [
      element("span", {}, [
        footingName(footing, index),
        footing.type !== "pin" && element("small", {}, [` ${footing.type}`]),
        below(footing.length ? `${figure(footing.length, 3)} m long` : place(footing.point)),
      ]),
      element("span", {}, cell(footing.thrust, footing.thrust_per_metre, footing.thrust_case)),
      element("span", {}, [
        ...cell(footing.vertical, footing.vertical_per_metre, footing.vertical_case),
        uplift > 0 && element("span", { class: "short below" }, [`uplift ${figure(uplift, 3)}`]),
        uplift > 0 && under(footing.least_vertical_case),
      ]),
    ];
  });
  return table(["", "Thrust, kN", "Vertical, kN"], rows);
}

/** @param {Result} result */
function bearingTable({ shell, units }) {
  const rows = (shell?.bearings ?? []).map(({ support, width }) => [
    `Support ${support + 1}`,
    figure(width, 3),
  ]);
  return rows.length > 0 && table(["Bearing", `Least width, ${units}`], rows);
}

/** For a result that was saved without footings. @param {Result} result */
function supportTable({ supports, nodes, units }) {
  const noise = 1e-9 * largest(supports.map(({ thrust, vertical }) => Math.hypot(thrust, vertical)));
  const rows = supports.map(({ node, type, thrust, vertical }) => [
    element("span", {}, [
      place(nodes[node].slice(0, type === "symmetry" ? 2 : 3)),
      type !== "pin" && element("small", {}, [` ${type}`]),
    ]),
    ...[thrust, vertical].map((force) => figure(Math.abs(force) < noise ? 0 : force, 3)),
  ]);
  return table([`At, ${units}`, "Thrust, kN", "Vertical, kN"], rows);
}

/** @param {string[]} warnings */
export const warningList = (warnings) =>
  warnings.length > 0 &&
  element(
    "ul",
    { class: "warnings", "aria-label": "Warnings" },
    warnings.map((text) => element("li", {}, [text])),
  );

/** A gridshell's are part of its frame. @param {Result} result */
function tieSection(result) {
  const ties = tiesOf(result);
  if (!ties?.members.length) return null;
  const sizes = result.gridshell
    ? [["Their share of the mass", figure(ties.mass), "kg"]]
    : [
        ["Largest section", sectionText(largest(ties.areas), result.units)],
        ["Volume", figure(ties.volume), "m³"],
        ...weights(ties),
      ];
  const force = ["Largest force", figure(Math.max(0, largest(ties.forces))), "kN"];
  return section("Ties", coverage(result), figures([force, ...sizes]));
}

/** The shell or the webs, and a solid that is not the same thing. @param {Result} result */
function bodySections(result) {
  const { shell, solid, units } = result;
  const surface = shell && [
    ["Area", figure(shell.area), "m²"],
    ["Volume", figure(shell.volume), "m³"],
    ...weights(shell),
    ...(shell.stress === null ? [] : [["Greatest stress", figure(shell.stress, 3), "MPa"]]),
  ];
  const thickened = solid && [
    ["Thickness", figure(solid.thickness), units],
    ["Volume", figure(solid.volume), "m³"],
    ...weights(solid),
  ];
  const isSolidTheShell = isShell(result) && solid?.thickness === shell?.thickness;
  return [
    surface && section(bodyOf(result).name, figures(surface), bearingTable(result)),
    thickened && !isSolidTheShell && section("Solid", figures(thickened)),
  ];
}

/** @param {Result} result */
function networkSection(result) {
  const { stats } = result;
  const ribs = [
    ["Volume", figure(result.volume), "m³"],
    ["Gap", gapPercent(result.gap)],
    ["Largest force", figure(largest(result.forces)), "kN"],
    ...weights(result),
    ["Members", count(result.members.length), `of ${count(stats.potential_members)}`],
    ...(result.ribs.length ? [["Ribs", count(result.ribs.length)]] : []),
  ];
  const rows = [
    ["Load path", figure(result.load_path, 6), "kN·m"],
    ["Total load", figure(-sum(result.loads.map((load) => load[2]))), "kN"],
    ...(isShell(result) ? [] : ribs),
    ["Nodes", count(result.nodes.length)],
    ["Solved in", figure(stats.seconds, 2), "s"],
  ];
  return section("Network", figures(rows), optimality(result));
}

/** @param {Result} result @param {(subject: string) => void} show Puts a load case in the drawing. */
export function report(result, show) {
  const { units, gridshell, blocks, footings, checks, prices } = result;
  const opening = [...lead(result), warningList(result.warnings)];
  const bearing = [
    footings.length > 0
      ? section("Footings", coverage(result), footingTable(result))
      : section("Supports", coverage(result), supportTable(result)),
    tieSection(result),
  ];
  // A gridshell's thrust network only gave the shape, so it has none of that network's figures.
  if (gridshell) {
    const frame = [frameFigures(gridshell, units), sectionTable(gridshell, units), patternTable(gridshell)];
    return [...opening, ...frame, ...bearing];
  }
  return [
    ...opening,
    blocks && blockSection(blocks, show),
    checks.length > 0 && section(blocks ? "Load cases, uncut" : "Load cases", caseTable(result, show)),
    ...bearing,
    ...bodySections(result),
    prices.length > 0 && section("Price of the controls", priceTable(result)),
    networkSection(result),
  ];
}

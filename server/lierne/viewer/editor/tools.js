/** The drawing tools: what each asks for, and what it adds to the problem. */

import { apart, closest, last, lengthOf, movedTo, nearestOn, pointAlong, stretch } from "../geometry.js";
import { roughly } from "../units.js";
import { figuresOf, isOn, planCorners, planEdges, rounded, toleranceOf } from "./figures.js";

/**
 * @import {Point, Problem} from "../types.js"
 * @typedef {object} Tool
 * @property {string} label
 * @property {string} hint
 * @property {"point" | "line" | "ring"} [draws]
 * @property {number} [most] Points, after which a line ends by itself.
 * @property {boolean} [repeats] It stays in hand after one use.
 * @property {(problem: Problem, points: Point[]) => string} [add] In place. Returns the new figure's path.
 */

export const STEEL = { stress: 300, density: 7850, carbon_factor: 1.5 };
const DOOR_METRES = 2.1;
const HEADROOM_METRES = 2.4;

/** @param {any} holder @param {string} key @param {unknown} entry */
function append(holder, key, entry) {
  holder[key] ??= [];
  return `${key}.${holder[key].push(entry) - 1}`;
}

/** At the level of the nearest support, so that a vault on columns gets another column. @param {Problem} problem @param {Point} point */
function levelled(problem, point) {
  const supports = figuresOf(problem).filter(({ kind }) => kind === "support");
  const nearest = closest(
    supports.map(({ line }) => nearestOn(line, point)),
    Infinity,
  );
  return rounded([movedTo(nearest?.point ?? [], point)])[0];
}

/** Two points on one edge of the plan are joined along it, however it curves. @param {Problem} problem @param {Point[]} points */
function alongEdge(problem, points) {
  const holds = (/** @type {{line: Point[]}} */ { line }) =>
    points.every((point) => isOn(line, point, toleranceOf(problem)));
  const line = points.length === 2 && planEdges(problem).find(holds)?.line;
  if (!line) return points;
  const [from, to] = points.map((point) => nearestOn(line, point).along).sort((a, b) => a - b);
  const isShorterRound = apart(line[0], last(line)) === 0 && to - from > 0.5;
  if (!isShorterRound) return rounded(stretch(line, from, to));
  return rounded(stretch([...line, ...line.slice(1)], to / 2, (1 + from) / 2));
}

/** A wall holds the vault down, so it makes way for a door, and for the arch over it. @param {Problem} problem @param {Point[]} door @param {number} height */
function openWalls(problem, door, height) {
  const tolerance = toleranceOf(problem);
  problem.supports = problem.supports.flatMap((support) => {
    const { curve, type } = support;
    if (!curve || type === "symmetry" || !door.every((point) => isOn(curve, point, tolerance)))
      return [support];
    if ((nearestOn(curve, door[0]).point[2] ?? 0) >= height) return [support];
    const jamb = Math.max(lengthOf(door), height) / 2 / lengthOf(curve);
    const [from, to] = [door[0], last(door)].map((end) => nearestOn(curve, end).along).sort((a, b) => a - b);
    const kept = [
      [0, Math.max(0, from - jamb)],
      [Math.min(1, to + jamb), 1],
    ];
    return kept.map(([start, end]) => {
      const piece = rounded(stretch(curve, start, end));
      return lengthOf(piece) > tolerance ? { ...support, curve: piece } : { type, point: piece[0] };
    });
  });
}

/** @param {Problem} problem @param {Point} point */
const isHeld = (problem, point) =>
  figuresOf(problem).some(({ kind, line }) => kind === "support" && isOn(line, point, toleranceOf(problem)));

/** What the outline still lacks; empty once every corner is held, or all of a round one. @param {Problem} problem */
export function supportsWanted(problem) {
  const corners = planCorners(problem).flatMap(({ path, point }) => (path === "boundary" ? [point] : []));
  const wanted = corners.length ? corners : (problem.boundary ?? []);
  if (wanted.every((point) => isHeld(problem, point))) return "";
  return corners.length ? "Now support the other corners" : "A curved edge needs a wall all along it";
}

/** @param {Problem} problem @param {Point} point */
function addSupport(problem, point) {
  const there = problem.supports.findIndex(
    (each) => each.point && apart(each.point, point) <= toleranceOf(problem),
  );
  return there < 0 ? append(problem, "supports", { point: levelled(problem, point) }) : `supports.${there}`;
}

/** A second wall in one place would report the same forces again. @param {Problem} problem @param {Point[]} points */
function addWall(problem, points) {
  const line = alongEdge(problem, points);
  const along = [...line, pointAlong(line, 0.5)];
  const there = problem.supports.findIndex(
    ({ curve }) => curve && along.every((point) => isOn(curve, point, toleranceOf(problem))),
  );
  if (there >= 0) return `supports.${there}`;
  return append(problem, "supports", { curve: line.map((point) => levelled(problem, point)) });
}

/** @param {Problem} problem @param {object} load */
function addLoad(problem, load) {
  delete problem.other_loads;
  return append(problem, "loads", load);
}

/** @type {Record<string, Tool>} */
export const TOOLS = {
  select: {
    label: "Select",
    hint: "Drag a corner, an edge or a support. Drag a diamond to bow its edge. Double-click an edge to add a corner.",
  },
  outline: {
    label: "Outline",
    hint: "Click each corner, or type a length. Click the first again to close.",
    draws: "ring",
    add(problem, points) {
      problem.boundary = points;
      for (const key of /** @type {const} */ (["mesh", "nodes", "members"])) delete problem.layout?.[key];
      return "boundary";
    },
  },
  hole: {
    label: "Hole",
    hint: "Draw an opening. A round one needs no supports.",
    draws: "ring",
    add: (problem, points) => append(problem, "holes", points),
  },
  support: {
    label: "Support",
    hint: "Click where the vault stands.",
    draws: "point",
    repeats: true,
    add: (problem, [point]) => addSupport(problem, point),
  },
  wall: {
    label: "Wall",
    hint: "Click an edge's diamond to support all of it, or click the two ends of a wall.",
    draws: "line",
    most: 2,
    repeats: true,
    add: addWall,
  },
  tie: {
    label: "Tie",
    hint: "Click two supports. Pins take the thrust themselves unless you limit it.",
    draws: "line",
    most: 2,
    repeats: true,
    add(problem, points) {
      problem.ties = { ...STEEL, ...problem.ties };
      return `ties.${append(problem.ties, "curves", points)}`;
    },
  },
  load: {
    label: "Load",
    hint: "Click where a point load acts.",
    draws: "point",
    add: (problem, [point]) => addLoad(problem, { point, force: 5 }),
  },
  patch: {
    label: "Patch",
    hint: "Draw the area that carries more.",
    draws: "ring",
    add: (problem, region) => addLoad(problem, { region, pressure: 1 }),
  },
  doorway: {
    label: "Doorway",
    hint: "Click the two sides of the door. A wall makes way for it.",
    draws: "line",
    most: 2,
    add(problem, points) {
      const curve = alongEdge(problem, points);
      const at_least = roughly(DOOR_METRES, problem.units);
      openWalls(problem, curve, at_least);
      return append(problem, "heights", { curve, at_least });
    },
  },
  headroom: {
    label: "Headroom",
    hint: "Draw the area that needs headroom, clear of the supports.",
    draws: "ring",
    add: (problem, region) =>
      append(problem, "heights", { region, at_least: roughly(HEADROOM_METRES, problem.units) }),
  },
  pick: { label: "Pick", hint: "Click inside a room of the drawing." },
  trace: { label: "Trace", hint: "Click a curve of the drawing." },
};

/** What a tool can do to the whole plan at once, in place. @type {{tool: string, label: string, run: (problem: Problem) => void}[]} */
export const SHORTCUTS = [
  {
    tool: "support",
    label: "On every corner",
    run(problem) {
      for (const { path, point } of planCorners(problem))
        if (path === "boundary" && !isHeld(problem, point)) addSupport(problem, point.slice(0, 2));
    },
  },
  {
    tool: "wall",
    label: "All round",
    run(problem) {
      for (const { path, line } of planEdges(problem)) if (path === "boundary") addWall(problem, line);
    },
  },
  {
    tool: "tie",
    label: "Ring beam",
    run(problem) {
      problem.ties = { ...STEEL, ...problem.ties };
      delete problem.ties.curves;
    },
  },
  {
    tool: "tie",
    label: "Ties take all thrust",
    run(problem) {
      problem.ties = { ...STEEL, ...problem.ties };
      for (const support of problem.supports) if ((support.type ?? "pin") === "pin") support.max_thrust = 0;
    },
  },
];

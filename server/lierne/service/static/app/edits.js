/** A problem's values by name: a path such as `layout.divisions`, or one of three that stand for several keys. */

import { pointsOf } from "../scene/plan.js";

/**
 * @import {Load, Problem} from "../types.js"
 * @typedef {number | string | boolean | undefined} Value Undefined leaves the key to the service's default.
 */

/** The key without which each group means nothing. */
const ESSENTIAL = { self_weight: "unit_weight", material: "density", solid: "thickness" };
const LEVEL = /^supports\.(\d+)\.level$/;

/** @param {Load} load */
const isUniform = ({ pressure, region }) => typeof pressure === "number" && !region;

/** All but the downward pressure on the whole plan. @param {Problem} problem */
export const otherLoads = ({ loads = [] }) => loads.filter((load) => !isUniform(load));

/** @param {Problem} problem @param {string} name @returns {Value} */
export function read(problem, name) {
  if (name === "other_loads") return true;
  if (name === "pressure") {
    const pressures = (problem.loads ?? []).filter(isUniform).map((load) => Number(load.pressure));
    return pressures.length ? pressures.reduce((total, pressure) => total + pressure) : undefined;
  }
  const level = name.match(LEVEL);
  if (level) {
    const levels = new Set(pointsOf(problem.supports[Number(level[1])]).map((point) => point[2] ?? 0));
    return levels.size === 1 ? [...levels][0] : undefined;
  }
  return name.split(".").reduce((/** @type {any} */ part, key) => part?.[key], problem);
}

/** @param {Problem} problem @param {string} name @param {Value} value */
function write(problem, name, value) {
  const level = name.match(LEVEL);
  if (name === "other_loads") {
    if (!value) problem.loads = problem.loads?.filter(isUniform);
  } else if (name === "pressure") {
    problem.loads = [...(value ? [{ pressure: Number(value) }] : []), ...otherLoads(problem)];
  } else if (level) {
    if (value !== undefined)
      for (const point of pointsOf(problem.supports[Number(level[1])])) point[2] = Number(value);
  } else {
    const keys = name.split(".");
    const last = /** @type {string} */ (keys.pop());
    const parent = keys.reduce((/** @type {any} */ part, key) => (part[key] ??= {}), problem);
    if (value === undefined) delete parent[last];
    else parent[last] = value;
  }
}

/** A copy of `base` in which only what the user changed differs. @param {Problem} base @param {Map<string, Value>} edits @returns {Problem} */
export function edited(base, edits) {
  const problem = JSON.parse(JSON.stringify(base));
  for (const [name, value] of edits) write(problem, name, value);
  for (const [group, key] of Object.entries(ESSENTIAL))
    if (problem[group]?.[key] === undefined) delete problem[group];
  if (problem.self_weight?.thickness === undefined) delete problem.self_weight?.members;
  // A file that was read again may now bring nodes of its own.
  if (problem.layout?.mesh || problem.layout?.nodes)
    for (const key of ["grid", "divisions", "spacing"]) delete problem.layout[key];
  return problem;
}

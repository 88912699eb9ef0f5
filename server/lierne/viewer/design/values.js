/** A problem's values by name: a path such as `layout.divisions`, or a name that stands for several keys. */

import { pointsOf } from "../scene/plan.js";
import { brickShell, CLADDING } from "./design.js";

/**
 * @import {Case, HeightLimit, Load, Problem, Support} from "../types.js"
 * @typedef {number | string | boolean | undefined} Value Undefined leaves the key to the service's default.
 * @typedef {{read: (problem: Problem) => Value, write: (problem: Problem, value: any) => void}} Access
 */

/** The key without which each group means nothing. The rest is kept, for when it is typed again. */
const ESSENTIAL = { self_weight: "unit_weight", material: "density", solid: "thickness", ties: "stress" };
const LEVEL = /^supports\.(\d+)\.level$/;
const MOVING_LOAD = /^cases\.(\d+)\.(live|worst_half)$/;
const LIVE_LOAD = "Live load";
/** What does not pass between a gridshell and the other kinds. Brick's carbon factor would overrule steel's. */
const UNSHARED = ["gridshell", "shell", "self_weight", "solid", "material", "layout.divisions", "layout.spacing"];
/** Stands for a material that came as an object. */
const OWN = "own";
const KN_PER_KG = 0.00980665;

/** @param {Load} load */
const isUniform = ({ pressure, region }) => typeof pressure === "number" && !region;

/** @param {Support} support */
const isPin = ({ type = "pin" }) => type === "pin";

/** @param {HeightLimit} limit */
const isCeiling = (limit) => String(Object.keys(limit)) === "at_most";

/** All but the downward pressure on the whole plan. @param {Problem} problem */
export const otherLoads = ({ loads = [] }) => loads.filter((load) => !isUniform(load));

/** @param {Value[]} values */
const common = (values) => (new Set(values).size === 1 ? values[0] : undefined);

/** @param {any} holder @param {string} key @param {Value} value */
function put(holder, key, value) {
  if (value === undefined) delete holder[key];
  else holder[key] = value;
}

/** @param {string} name @returns {Access} */
function byPath(name) {
  const keys = name.split(".");
  const leaf = /** @type {string} */ (keys.pop());
  return {
    read: (problem) => keys.reduce((/** @type {any} */ part, key) => part?.[key], problem)?.[leaf],
    write(problem, value) {
      const holder = keys.reduce(
        (/** @type {any} */ part, key) => (part[key] ??= key === "lateral" ? [0, 0] : {}),
        problem,
      );
      put(holder, leaf, Array.isArray(holder) ? (value ?? 0) : value);
    },
  };
}

/** The entry of `heights` that is only a ceiling, and is there only while it has its level. @type {Access} */
const CEILING = {
  read: ({ heights }) => heights?.find(isCeiling)?.at_most ?? undefined,
  write(problem, level) {
    const { heights = [] } = problem;
    const ceiling = heights.find(isCeiling);
    if (level === undefined) problem.heights = heights.filter((limit) => limit !== ceiling);
    else if (ceiling) ceiling.at_most = level;
    else problem.heights = [...heights, { at_most: level }];
  },
};

/** A case has one or the other. @param {Case} entry @param {string} key `live` or `worst_half`. @param {Value} value */
function putMovingLoad(entry, key, value) {
  if (value !== undefined) delete entry[key === "live" ? "worst_half" : "live"];
  put(entry, key, value);
}

/** A case of its own, which is there only while it has a load. @type {Access} */
const LIVE = {
  read: ({ cases }) => cases?.find(({ name }) => name === LIVE_LOAD)?.live,
  write(problem, value) {
    const cases = (problem.cases ??= []);
    const entry = cases.find(({ name }) => name === LIVE_LOAD) ?? { name: LIVE_LOAD };
    if (!cases.includes(entry)) cases.push(entry);
    putMovingLoad(entry, "live", value);
    if (Object.keys(entry).length === 1) cases.splice(cases.indexOf(entry), 1);
  },
};

/** Puts one way of building aside, and takes up what was there. @param {Problem} problem */
function swapAside(problem) {
  const [taken, left] = /** @type {Problem[]} */ ([problem.aside ?? {}, {}]);
  for (const { read, write } of UNSHARED.map(byPath)) {
    if (read(problem) !== undefined) write(left, read(problem));
    if ((read(problem) ?? read(taken)) !== undefined) write(problem, read(taken));
  }
  problem.aside = left;
}

/** The thickness and the weight pass between a shell and the webs of ribs. @type {Access} */
const KIND = {
  read: ({ shell, gridshell }) => (gridshell ? "gridshell" : shell ? "shell" : "ribs"),
  write(problem, kind) {
    if ((kind === "gridshell") !== Boolean(problem.gridshell)) {
      swapAside(problem);
      // Until now its own weight may have been all that shaped it.
      if (!problem.loads?.length && !problem.shell && !problem.self_weight) problem.loads = [{ pressure: CLADDING }];
    }
    if (kind === "gridshell") problem.gridshell ??= { material: "steel" };
    const { shell, self_weight, solid } = problem;
    const brick = brickShell(problem.units);
    if (kind === "shell" && !shell) {
      problem.shell = {
        thickness: self_weight?.thickness ?? solid?.thickness ?? brick.thickness,
        unit_weight: self_weight?.unit_weight ?? brick.unit_weight,
      };
      delete problem.self_weight;
      delete problem.solid;
    } else if (kind === "ribs" && shell) {
      const thickness = typeof shell.thickness === "number" ? shell.thickness : brick.thickness;
      problem.self_weight = { unit_weight: shell.unit_weight, thickness };
      delete problem.shell;
    }
  },
};

/** Giving one makes the vault a shell. @param {string} name @param {Value} [empty] What an empty field means. @returns {Access} */
const ofShell = (name, empty) => ({
  read: (problem) => (typeof byPath(name).read(problem) === "number" ? byPath(name).read(problem) : undefined),
  write(problem, value) {
    if (value !== undefined) KIND.write(problem, "shell");
    if (problem.shell) byPath(name).write(problem, value ?? empty);
  },
});

/** Giving one makes the vault a gridshell. @param {string} name @returns {Access} */
const ofGridshell = (name) => ({
  read: (problem) => (typeof byPath(name).read(problem) === "object" ? OWN : byPath(name).read(problem)),
  write(problem, value) {
    if (value !== undefined) KIND.write(problem, "gridshell");
    if (problem.gridshell && value !== OWN) byPath(name).write(problem, value);
  },
});

/** It sizes the grid, in place of the layout's own keys. @type {Access} */
const CELL = {
  read: byPath("gridshell.cell").read,
  write(problem, cell) {
    ofGridshell("gridshell.cell").write(problem, cell);
    if (cell === undefined) return;
    delete problem.layout?.divisions;
    delete problem.layout?.spacing;
  },
};

/** A density that is given follows it, or stone would be weighed as brick. @param {Access} access @returns {Access} */
const unitWeight = ({ read, write }) => ({
  read,
  write(problem, weight) {
    write(problem, weight);
    if (weight > 0 && problem.material?.density) problem.material.density = Math.round(weight / KN_PER_KG);
  },
});

/** Whether the shell is to be as thin as its cases allow. @param {Problem} problem */
export const isSizedByCases = ({ shell }) => typeof shell?.thickness === "string";

/** @param {string} key @param {string} rival @returns {Access} */
const insteadOf = (key, rival) => ({
  read: byPath(key).read,
  write(problem, value) {
    // A size alone would mean a square grid, and a dome would lose its rings.
    const { grid, divisions, spacing } = problem.layout ?? {};
    if (value !== undefined && !(grid || divisions || spacing)) byPath("layout.grid").write(problem, "auto");
    byPath(key).write(problem, value);
    byPath(rival).write(problem, undefined);
    if (value !== undefined) delete problem.gridshell?.cell;
  },
});

/** @type {Record<string, Access>} */
const COMPOUND = {
  "layout.divisions": insteadOf("layout.divisions", "layout.spacing"),
  "layout.spacing": insteadOf("layout.spacing", "layout.divisions"),
  "heights[].at_most": CEILING,
  "cases[].live": LIVE,
  kind: KIND,
  "shell.thickness": ofShell("shell.thickness", "auto"),
  "shell.unit_weight": unitWeight(ofShell("shell.unit_weight")),
  "self_weight.unit_weight": unitWeight(byPath("self_weight.unit_weight")),
  "shell.factor": ofShell("shell.factor"),
  "shell.min_thickness": ofShell("shell.min_thickness"),
  "shell.blocks.size": ofShell("shell.blocks.size"),
  "shell.blocks.friction": ofShell("shell.blocks.friction"),
  "shell.blocks.centring_spacing": ofShell("shell.blocks.centring_spacing"),
  "gridshell.material": ofGridshell("gridshell.material"),
  "gridshell.cell": CELL,
  "gridshell.pattern": ofGridshell("gridshell.pattern"),
  "gridshell.buckling_factor": ofGridshell("gridshell.buckling_factor"),
  "gridshell.deflection_limit": ofGridshell("gridshell.deflection_limit"),
  "gridshell.sections": ofGridshell("gridshell.sections"),
  "supports[].max_thrust": {
    read: ({ supports }) => common(supports.filter(isPin).map((pin) => pin.max_thrust)),
    write: ({ supports }, value) => supports.filter(isPin).forEach((pin) => put(pin, "max_thrust", value)),
  },
  other_loads: {
    read: (problem) => problem.other_loads ?? true,
    write: (problem, value) => put(problem, "other_loads", value ? undefined : false),
  },
  pressure: {
    read({ loads = [] }) {
      const pressures = loads.filter(isUniform).map((load) => Number(load.pressure));
      return pressures.length ? pressures.reduce((total, pressure) => total + pressure) : undefined;
    },
    write(problem, pressure) {
      problem.loads = [...(pressure ? [{ pressure }] : []), ...otherLoads(problem)];
    },
  },
  // Of ribs: of their webs if they weigh something, and else of a solid that only gives quantities.
  thickness: {
    read: ({ self_weight, solid }) => (self_weight?.unit_weight && self_weight.thickness) ?? solid?.thickness,
    write(problem, value) {
      const { self_weight, solid } = problem;
      const hasWebs =
        self_weight?.unit_weight && (self_weight.thickness !== undefined || solid?.thickness === undefined);
      if (hasWebs) byPath("self_weight.thickness").write(problem, value);
      if (solid || !hasWebs) byPath("solid.thickness").write(problem, value);
    },
  },
};

/** @param {string} name @returns {Access} */
function accessOf(name) {
  const [, number, key] = name.match(MOVING_LOAD) ?? [];
  if (key)
    return {
      read: byPath(name).read,
      write: ({ cases = [] }, value) => putMovingLoad(cases[Number(number)], key, value),
    };
  const index = name.match(LEVEL)?.[1];
  if (index === undefined) return COMPOUND[name] ?? byPath(name);
  const points = (/** @type {Problem} */ problem) => pointsOf(problem.supports[Number(index)]);
  return {
    read: (problem) => common(points(problem).map((point) => point[2] ?? 0)),
    write: (problem, level) => points(problem).forEach((point) => (point[2] = level ?? point[2] ?? 0)),
  };
}

/** @param {Problem} problem @param {string} name */
export const read = (problem, name) => accessOf(name).read(problem);

/** A copy in which one value differs. @param {Problem} problem @param {string} name @param {Value} value @returns {Problem} */
export function write(problem, name, value) {
  const changed = JSON.parse(JSON.stringify(problem));
  accessOf(name).write(changed, value);
  return changed;
}

/** As the service takes it: without what is switched off or half filled in. @param {Problem} drafted @returns {Problem} */
export function posed(drafted) {
  const { other_loads = true, ...problem } = JSON.parse(JSON.stringify(drafted));
  delete problem.aside;
  if (!other_loads) problem.loads = problem.loads?.filter(isUniform);
  for (const [group, key] of Object.entries(ESSENTIAL))
    if (problem[group]?.[key] === undefined) delete problem[group];
  for (const list of ["holes", "heights", "cases"]) if (!problem[list]?.length) delete problem[list];
  if (problem.self_weight?.thickness === undefined) delete problem.self_weight?.members;
  if (problem.shell?.blocks?.size === undefined) delete problem.shell?.blocks;
  if (problem.shell || problem.gridshell) {
    delete problem.self_weight;
    for (const key of ["simplify", "planar"]) delete problem.layout?.[key];
  }
  for (const support of problem.supports)
    if (!isPin(support) || (problem.gridshell && support.max_thrust > 0)) delete support.max_thrust;
  // A file that was read again may now bring nodes of its own.
  if (problem.layout?.mesh || problem.layout?.nodes) {
    for (const key of ["grid", "divisions", "spacing"]) delete problem.layout[key];
    delete problem.gridshell?.cell;
  }
  return problem;
}

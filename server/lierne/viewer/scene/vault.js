/** A result as a drawing: the vault, or its force diagram. */

import { links } from "../geometry.js";
import { figure, largest, place, sum } from "../numbers.js";
import {
  floorOf,
  footingsOf,
  footingText,
  isShell,
  noiseOf,
  sectionText,
  standing,
  tiesOf,
  upliftOf,
} from "../quantities.js";
import { addBlocks } from "./blocks.js";
import { COLORS, forceColor, RIB_COLORS } from "./colors.js";
import { distance, Drawing, moved } from "./drawing.js";
import { addBuckledShape, addFrame, addPanes, memberColors } from "./gridshell.js";
import { addLimits } from "./limits.js";
import { addLoadedSkin, addShell, addThrustLines } from "./shell.js";

/**
 * @import {Blocks, Check, Gridshell, Judged, Network, Point, Result} from "../types.js"
 * @import {Rod} from "./drawing.js"
 * @typedef {(drawing: Drawing, result: Result & {loaded?: number[] | null}, nodes: Point[]) => void} Layer
 */

const THICKEST = 0.008; // radius, in plan sizes
const THINNEST = 0.09; // as a share of the thickest
const COVERED = 0.3; // by all members together, in square plan sizes
const LONGEST_REACTION = 0.17;
const LONGEST_LOAD = 0.07;
const SOIL = -0.002;
const HINGE = 0.012;
/** Of their usual width, so that bars do not swallow the hinges. */
const UNDER_HINGES = 0.45;
/** Ribs and a case's network leave the surface, and must show through it. */
const UNDER_NETWORK = 0.5;
const MOST_TAGS = 60;
export const MAIN_RIBS = 40;

/**
 * A bar for each edge, as wide as the root of its force; all narrower where they would hide each other.
 * @param {Point[]} points @param {number[][]} edges @param {number[]} forces
 * @returns {Rod[]}
 */
function bars(points, edges, forces) {
  const most = largest(forces);
  const widths = forces.map((force) => Math.max(THINNEST, Math.sqrt(force / most)));
  const ink = sum(edges.map(([a, b], edge) => 2 * widths[edge] * distance(points[a], points[b])));
  const radius = Math.min(THICKEST, COVERED / ink);
  return edges.map(([a, b], edge) => ({
    shape: "bar",
    from: points[a],
    to: points[b],
    radius: radius * widths[edge],
    color: forceColor(forces[edge] / most),
  }));
}

/** @type {Record<string, Layer>} */
const LAYERS = {
  surface(drawing, result) {
    const { mesh, loaded } = result;
    if (!mesh) return;
    if (isShell(result)) addShell(drawing, result);
    else if (loaded) addLoadedSkin(drawing, mesh, COLORS.surface, loaded, UNDER_NETWORK);
    else
      drawing.addSheet(mesh.vertices.map(drawing.local), mesh.faces, COLORS.surface, {
        opacity: 0.88,
        lit: true,
      });
  },

  solid(drawing, { solid }) {
    if (solid)
      drawing.addSheet(solid.vertices.map(drawing.local), solid.faces, COLORS.solid, {
        opacity: 0.6,
        lit: true,
      });
  },

  members(drawing, { members, forces, areas, units }, nodes) {
    bars(nodes, members, forces).forEach((bar, member) => {
      bar.label = () => {
        const length = distance(bar.from, bar.to) * drawing.size;
        const area = member in areas ? `, ${figure(areas[member], 3)} m²` : "";
        return `${figure(forces[member])} kN\n${figure(length)} ${units} long${area}`;
      };
      drawing.rods.push(bar);
    });
  },

  lines: addThrustLines,

  ties(drawing, { ties, units }, nodes) {
    const most = largest(ties?.forces ?? []);
    ties?.members.forEach(([a, b], tie) => {
      const radius = THICKEST * (0.25 + 0.3 * Math.sqrt(ties.forces[tie] / most));
      const label = () =>
        `Tie: ${figure(ties.forces[tie])} kN in tension\n${sectionText(ties.areas[tie], units)}`;
      drawing.rods.push({ shape: "bar", from: nodes[a], to: nodes[b], radius, color: COLORS.tie, label });
    });
  },

  limits: addLimits,

  supports(drawing, result, nodes) {
    const posts = [];
    const crowd = standing(result).length;
    for (const { node, type, thrust, vertical } of result.supports) {
      const label = () => {
        const where = `${type} at ${place(result.nodes[node])}`;
        if (result.gridshell) return where;
        return `Thrust ${figure(thrust)} kN, vertical ${figure(vertical)} kN\n${where}, under the problem's loads`;
      };
      drawing.addSupport(nodes[node], type, crowd, label);
      if (type !== "symmetry") posts.push([nodes[node], [nodes[node][0], nodes[node][1], 0]]);
    }
    drawing.lines.push({ segments: posts, color: COLORS.support });
  },

  reactions(drawing, { reactions }, nodes) {
    addForces(drawing, reactions, nodes, LONGEST_REACTION, COLORS.reaction, "Reaction");
  },

  loads(drawing, { loads }, nodes) {
    addForces(drawing, loads, nodes, LONGEST_LOAD, COLORS.load, "Load");
  },
};

/**
 * An arrow to each node, as long as its force.
 * @param {Drawing} drawing @param {number[][]} forces @param {Point[]} nodes
 * @param {number} longest @param {string} color @param {string} [name] For a label.
 */
function addForces(drawing, forces, nodes, longest, color, name) {
  const sizes = forces.map((force) => Math.hypot(...force));
  const most = largest(sizes);
  sizes.forEach((size, node) => {
    if (size <= most / 1000) return;
    const tip = moved(nodes[node], forces[node], -longest / 6 / size);
    const label = name ? () => `${name} ${figure(size)} kN` : undefined;
    drawing.addArrow(moved(tip, forces[node], -longest / most), tip, longest / 55, color, label);
  });
}

/** The plan and its network at the level of the lowest support. @type {Layer} */
function addGround(drawing, result, nodes) {
  const { mesh } = result;
  const { members } = result.gridshell ?? result;
  const flat = nodes.map(([x, y]) => [x, y, SOIL]);
  if (mesh) drawing.addSheet(flat, mesh.faces, COLORS.ground);
  if (isShell(result)) return;
  drawing.lines.push({
    segments: members.map((ends) => ends.map((node) => flat[node])),
    color: COLORS.groundLine,
  });
}

/** The heaviest ribs, each in one colour, over the rest. @type {Layer} */
function addRibs(drawing, { ribs, units }, nodes) {
  ribs.forEach((rib, rank) => {
    const runs = links(rib.map((node) => nodes[node]));
    const length = drawing.size * sum(runs.map(([from, to]) => distance(from, to)));
    const label = () => `Rib ${rank + 1} of ${ribs.length}\n${figure(length)} ${units} long`;
    const isMain = rank < MAIN_RIBS;
    const radius = THICKEST * (isMain ? 0.55 - (0.25 * rank) / MAIN_RIBS : 0.08);
    const color = isMain ? RIB_COLORS[rank % RIB_COLORS.length] : COLORS.faint;
    for (const [from, to] of runs) drawing.rods.push({ shape: "bar", from, to, radius, color, label });
  });
}

/** The figures of the most heavily loaded. @type {Layer} */
function addFootings(drawing, result, nodes) {
  const [footings, noise] = [footingsOf(result), noiseOf(result)];
  const held = footings.filter((footing) => footing.type !== "symmetry" && footing.nodes.length > 0);
  const heaviest = held.toSorted((a, b) => b.vertical - a.vertical).slice(0, MOST_TAGS);
  drawing.tags = heaviest.map((footing) => {
    // On a node, since the middle of a ring is in the air.
    const middle = drawing.local(footing.point);
    const seats = footing.nodes.map((node) => nodes[node]);
    const at = seats.reduce((best, seat) =>
      distance(seat, middle) < distance(best, middle) - 1e-3 ? seat : best,
    );
    return { at, text: footingText(footing, footings.indexOf(footing), upliftOf(footing, noise)) };
  });
}

/** @param {Drawing} drawing @param {Check} check @param {Point[]} nodes */
function addHinges(drawing, { touches, offsets }, nodes) {
  const radius = HINGE * Math.min(1.2, Math.max(0.5, Math.sqrt(60 / touches.length)));
  for (const node of touches) {
    const face = offsets[node] > 0 ? "top" : "bottom";
    drawing.addBall(nodes[node], radius, COLORS[`${face}Face`], () => `Hinge at the ${face} face`);
  }
}

/** The layers that `result` has something for. @param {Result} result */
export function layersOf(result) {
  const { mesh, solid, heights, gridshell } = result;
  if (gridshell) return ["panes", "members", ...(heights.length ? ["limits"] : []), "supports", "buckled"];
  /** @type {Record<string, unknown>} */
  const optional = {
    surface: mesh,
    solid: solid && !isShell(result),
    members: !isShell(result),
    lines: isShell(result),
    ties: tiesOf(result)?.members.length,
    limits: heights.length,
  };
  return Object.keys(LAYERS).filter((name) => !(name in optional) || optional[name]);
}

/** @param {Result} result @param {string[]} layers @param {"forces" | "ribs" | "footings" | Check} subject */
export function vaultDrawing(result, layers, subject) {
  const drawing = new Drawing(result.nodes, result.units, floorOf(result));
  addGround(drawing, result, result.nodes.map(drawing.local));
  const check = typeof subject === "string" ? null : subject;
  const { nodes, members, forces, loads, reactions } = check ?? result;
  const own = check ? { ties: check.ties, areas: [], loaded: check.loaded } : { ties: tiesOf(result) };
  const shown = { ...result, members, forces, loads, reactions, ...own };
  const spots = (isShell(result) ? result.nodes : nodes).map(drawing.local);
  /** @type {Record<string, Layer>} */
  const painters = { ...LAYERS };
  if (subject === "ribs") painters.members = addRibs;
  // The surface of ribs is pale so that they show on it. Without them it would be lost against the page.
  if (!layers.includes("members")) painters.surface = addShell;
  for (const name of layers) painters[name](drawing, shown, spots);
  if (check || subject === "ribs")
    for (const sheet of drawing.sheets.filter(({ lit }) => lit)) sheet.opacity = UNDER_NETWORK;
  if (check && !isShell(result))
    for (const rod of drawing.rods) if (rod.shape === "bar") rod.radius *= UNDER_HINGES;
  if (check?.loaded && !result.mesh) {
    const shares = check.loaded.map((share) => [0, 0, -share]);
    addForces(drawing, shares, spots, LONGEST_LOAD, COLORS.load);
  }
  if (subject === "footings") addFootings(drawing, result, spots);
  if (check) addHinges(drawing, check, spots);
  return drawing;
}

/** The blocks in place of the surface. @param {Result} result @param {string[]} layers @param {Judged} judged */
export function blockDrawing(result, layers, { name, moving }) {
  const { loads, reactions, ties } = result.checks.find((check) => check.name === name) ?? result;
  const shown = name === null ? result : { ...result, loads, reactions, ties, envelope: null };
  const others = layers.filter((layer) => layer !== "surface");
  const drawing = vaultDrawing(shown, others, "forces");
  if (layers.includes("surface")) addBlocks(drawing, /** @type {Blocks} */ (result.blocks), moving);
  return drawing;
}

/** @param {Result} result @param {string[]} layers @param {string} subject */
export function frameDrawing(result, layers, subject) {
  const frame = /** @type {Gridshell} */ (result.gridshell);
  const drawing = new Drawing(result.nodes, result.units, floorOf(result));
  const spots = result.nodes.map(drawing.local);
  const colors = layers.includes("buckled")
    ? frame.members.map(() => COLORS.faint)
    : memberColors(frame, result.units, subject);
  /** @type {Record<string, Layer>} */
  const painters = {
    ...LAYERS,
    panes: () => addPanes(drawing, frame),
    members: () => addFrame(drawing, frame, result.units, colors),
    buckled: () => addBuckledShape(drawing, frame),
  };
  addGround(drawing, result, spots);
  for (const name of layers) painters[name](drawing, result, spots);
  if (subject === "footings") addFootings(drawing, result, spots);
  return drawing;
}

/** The frame, the members or the shell, and the ties. @param {Network} network */
export function networkDrawing(network) {
  const { nodes, members, forces } = network;
  const drawing = new Drawing(nodes, "", nodes[0][2]);
  const result = /** @type {Result} */ (network);
  const { gridshell, units } = result;
  if (gridshell) {
    addPanes(drawing, gridshell);
    addFrame(drawing, gridshell, units, memberColors(gridshell, units, "sections"));
    return drawing;
  }
  const spots = nodes.map(drawing.local);
  if (isShell(result)) for (const name of ["surface", "lines"]) LAYERS[name](drawing, result, spots);
  else drawing.rods = bars(spots, members, forces);
  LAYERS.ties(drawing, result, spots);
  return drawing;
}

/** Each edge has its member's colour. @param {Result} result */
export function forceDrawing({ force_diagram, forces }) {
  const { vertices, edges } = force_diagram ?? { vertices: [], edges: [] };
  const drawing = new Drawing(vertices, "kN");
  drawing.rods = bars(vertices.map(drawing.local), edges, forces).map((bar, member) => {
    const thrust = distance(bar.from, bar.to) * drawing.size;
    const label = () => `Thrust ${figure(thrust)} kN\nForce ${figure(forces[member])} kN`;
    return { ...bar, radius: bar.radius / 2, label };
  });
  return drawing;
}

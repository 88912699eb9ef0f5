/** The plan that the user draws on: the tool in hand, the selection, and what pointer and keys do. */

import { hasPlan } from "../design/design.js";
import { withStorage } from "../design/storage.js";
import { button, byId, fill, svgElement } from "../dom.js";
import { apart, closest, pointAlong, shifted } from "../geometry.js";
import { figure } from "../numbers.js";
import { pointsOf } from "../scene/plan.js";
import { roughly } from "../units.js";
import { dragging } from "./dragging.js";
import { extentOf, figureAt, partsOf, planEdges, rounded } from "./figures.js";
import { inspect, isRemovable } from "./inspector.js";
import * as paint from "./painting.js";
import { allParts, magnetsOf, pick, snapped, stepped } from "./picking.js";
import { gripOf, withCorner, without, withShift } from "./reshape.js";
import { Sheet } from "./sheet.js";
import { Sketch } from "./sketch.js";
import { isUsable, Strip } from "./strip.js";
import { SHORTCUTS, supportsWanted, TOOLS } from "./tools.js";
import { ROLES, Underlay } from "./underlay.js";

/**
 * @import {Work} from "../design/work.js"
 * @import {Point, Problem, Refusal, Result} from "../types.js"
 * @import {Part} from "./figures.js"
 * @import {Shape} from "./sketch.js"
 * @import {Row} from "./strip.js"
 */

const SHAPES = { polygon: "Polygon", rectangle: "Rectangle", circle: "Circle" };
const PICKS = { new: "Takes a new plan", joined: "Joins a region" };
const SHAPE_HINTS = { rectangle: "Click two opposite corners.", circle: "Click the centre, then the rim." };
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
/** What is selected of a new figure. */
const FIRST_PARTS = { point: { corner: 0 }, line: { edge: 0 }, ring: {} };
const PLACING = ["support", "wall", "trace"];
const OPEN = "lierne-drawing";
const BLANK_METRES = [14, 11];

export class Editor {
  underlay = new Underlay(() => this.#refreshAll());
  /** Set while there is a file to read again. @type {((point: Point, isAdded: boolean) => void) | null} */
  onPick = null;
  onTool = () => {};
  #pickAdds = "new";
  #tool = "select";
  /** @type {Record<string, Shape>} */
  #shapes = { outline: "polygon", hole: "circle", patch: "rectangle", headroom: "rectangle" };
  #role = "outline";
  #snapUnits = "m";
  /** @type {Sketch | null} */ #sketch = null;
  /** @type {Point | null} */ #cursor = null;
  /** @type {Part | null} */ #selected = null;
  /** @type {Result | null} */ #result = null;
  /** @type {Refusal | null} */ #refusal = null;
  /** @type {SVGElement} */ #surface = byId("sheet");
  #groups = Object.fromEntries(
    ["grid", "ground", "underlay", "network", "figures", "sketch"].map((name) => [name, svgElement("g")]),
  );
  #strip = new Strip(byId("inspector"));
  #buttons = Object.entries(TOOLS).map(([name, { label }]) =>
    button(
      label,
      () => {
        this.take(name);
        this.#surface.focus({ preventScroll: true });
      },
      { value: name },
    ),
  );
  #work;
  sheet;

  /** @param {Work} work */
  constructor(work) {
    this.#work = work;
    this.sheet = new Sheet(this.#surface, {
      grab: (at, event) => this.#grab(at, event),
      tap: (at) => this.#tap(at),
      hover: (at) => this.#hover(at),
      reframe: () => this.#refreshAll(),
    });
    fill(this.#surface, Object.values(this.#groups));
    fill(byId("tools"), this.#buttons);
    this.#surface.addEventListener("keydown", (event) => this.#press(event) && event.preventDefault());
    this.#surface.addEventListener("dblclick", (event) => this.#addCorner(this.sheet.placeOf(event)));
    byId("snap").addEventListener("input", () => this.#refreshAll());
    byId("fit-plan").addEventListener("click", () => this.fit());
  }

  get #problem() {
    return this.#work.design.problem;
  }

  /** Of the grid that points snap to; 0 if they do not. */
  get #step() {
    const typed = byId("snap").valueAsNumber;
    return typed >= 0 ? typed : this.sheet.cell;
  }

  /** @param {string} name */
  take(name) {
    this.#tool = name;
    this.#sketch = TOOLS[name].draws ? new Sketch(TOOLS[name], this.#shapes[name]) : null;
    this.#selected = null;
    this.#cursor = null;
    this.#role = this.#problem.boundary ? "support" : "outline";
    this.refresh();
    this.onTool();
  }

  /** What is still to be drawn, while the user is placing supports or has only begun to. Else empty. */
  get unfinished() {
    const { boundary, supports } = this.#problem;
    const isPlacing = PLACING.includes(this.#tool) || supports.flatMap(pointsOf).length < 3;
    return boundary && isPlacing && !byId("editor").hidden ? supportsWanted(this.#problem) : "";
  }

  get isPicking() {
    return this.#tool === "pick" && Boolean(this.onPick) && !byId("editor").hidden;
  }

  startPicking() {
    this.setOpen(true);
    this.take("pick");
    if (this.underlay.points.length) this.sheet.fit(this.underlay.points);
  }

  fit() {
    const own = extentOf(this.#problem);
    const drawn = own.length > 1 ? own : this.underlay.points;
    const blank = [[0, 0], BLANK_METRES.map((metres) => roughly(metres, this.#problem.units))];
    this.sheet.fit(drawn.length ? drawn : blank);
  }

  /** @param {boolean} isOpen */
  setOpen(isOpen) {
    byId("editor").hidden = !isOpen;
    byId("draw").setAttribute("aria-pressed", String(isOpen));
    document.body.classList.toggle("drawing", isOpen);
    withStorage(() => sessionStorage.setItem(OPEN, isOpen ? "yes" : ""));
    this.restart();
    if (isOpen) byId("editor").scrollIntoView({ block: "start" });
  }

  /** Open or shut, as it was before the page was reloaded. */
  restore() {
    this.setOpen(Boolean(withStorage(() => sessionStorage.getItem(OPEN))) || !hasPlan(this.#problem));
  }

  /** With the whole plan in view, and the tool that it needs first. */
  restart() {
    const units = this.#problem.units ?? "m";
    if (units !== this.#snapUnits) byId("snap").value = "";
    this.#snapUnits = units;
    const first = this.underlay.isEmpty ? "outline" : "trace";
    this.take(hasPlan(this.#problem) ? "select" : first);
    this.fit();
  }

  /** @param {Result | null} result */
  showResult(result) {
    this.#result = result;
    this.#paintNetwork();
  }

  /** @param {Refusal | null} refusal */
  showRefusal(refusal) {
    if (refusal === this.#refusal) return;
    this.#refusal = refusal;
    this.refresh();
  }

  /** Takes back the last point of a figure in hand. Whether there was one. */
  undoPoint() {
    const point = this.#sketch?.points.pop();
    this.refresh();
    return Boolean(point);
  }

  /** After any change to the problem. */
  refresh() {
    if (byId("editor").hidden) return;
    const { sheet } = this;
    const problem = this.#problem;
    if (!this.#exists(this.#selected)) this.#selected = null;
    const blamed = this.#refusal?.field?.match(/^[\w.]+\[\d+/)?.[0].replace("[", ".") ?? "";
    fill(this.#groups.ground, paint.ground(sheet, problem));
    fill(this.#groups.figures, [
      ...paint.figures(sheet, problem, this.#selected, blamed),
      ...paint.faults(sheet, this.#refusal?.points ?? []),
    ]);
    for (const each of this.#buttons) {
      each.setAttribute("aria-pressed", String(each.value === this.#tool));
      const needsDrawing = each.value === "trace" || each.value === "pick";
      each.hidden = (needsDrawing && this.underlay.isEmpty) || (each.value === "pick" && !this.onPick);
    }
    const shape = /** @type {keyof typeof SHAPE_HINTS} */ (this.#sketch?.shape);
    byId("hint").textContent = SHAPE_HINTS[shape] ?? TOOLS[this.#tool].hint;
    this.#surface.dataset.tool = this.#tool;
    this.#refreshSketch();
  }

  #refreshAll() {
    if (byId("editor").hidden) return;
    byId("snap").placeholder = figure(this.sheet.cell);
    fill(this.#groups.grid, paint.grid(this.sheet, this.#step));
    fill(this.#groups.underlay, paint.underlay(this.sheet, this.underlay.lines));
    this.#paintNetwork();
    this.refresh();
  }

  #paintNetwork() {
    if (!byId("editor").hidden)
      fill(this.#groups.network, this.#result ? paint.network(this.sheet, this.#result) : []);
  }

  #refreshSketch() {
    const { sheet } = this;
    const sketch = this.#sketch;
    const cursor = this.#cursor;
    const traced = this.#tool === "trace" && cursor && this.underlay.curveAt(cursor, sheet.reach, this.#role);
    if (sketch)
      fill(this.#groups.sketch, paint.sketched(sheet, sketch.preview(cursor), sketch.points, cursor));
    else fill(this.#groups.sketch, [traced && paint.strokes(sheet, [traced], "selected")]);

    if (this.#selected && !sketch) {
      const commit = (/** @type {Problem} */ problem) => this.#work.change(problem);
      const { title, rows } = inspect(this.#problem, this.#selected, commit, (problem) =>
        this.#remove(problem),
      );
      this.#strip.show(title, rows);
    } else this.#strip.show("", this.#toolRows());
  }

  /** @param {Part | null} part */
  #exists(part) {
    const found = part && figureAt(this.#problem, part.path);
    if (!part || !found) return false;
    const { corners, edges } = partsOf(found, this.#problem);
    return (part.corner ?? -1) < corners.length && (part.edge ?? -1) < edges.length;
  }

  /** @returns {Row[]} */
  #toolRows() {
    const sketch = this.#sketch;
    const tool = this.#tool;
    if (tool === "trace")
      return [{ label: "Take as", choices: ROLES, value: this.#role, set: (role) => (this.#role = role) }];
    if (tool === "pick")
      return [{ label: "A click", choices: PICKS, value: this.#pickAdds, set: (how) => (this.#pickAdds = how) }];
    if (!sketch) return [];
    const reshape = (/** @type {Shape} */ shape) => {
      this.#shapes[tool] = shape;
      this.take(tool);
    };
    const rows = [
      sketch.shape && { label: "Shape", choices: SHAPES, value: sketch.shape, set: reshape },
      ...this.#typedPointRows(sketch),
      sketch.canFinish && { label: "Close", run: () => this.#add(tool, sketch.points) },
      ...SHORTCUTS.map((each) => each.tool === tool && { label: each.label, run: () => this.#edit(each.run) }),
    ];
    return /** @type {Row[]} */ (rows.filter(Boolean));
  }

  /** @param {Sketch} sketch @returns {Row[]} */
  #typedPointRows(sketch) {
    const { rows, pointOf } = sketch.nextPoint(this.#cursor, this.#problem.units ?? "m");
    const onEnter = () => {
      const typed = rows.map(({ label }) => Number(this.#strip.fieldOf(label)?.valueAsNumber));
      if (!typed.every(isUsable)) return;
      this.#surface.focus({ preventScroll: true });
      this.#place(rounded([pointOf(typed)])[0], 1e-6);
    };
    return [...rows.map((row) => ({ ...row, onEnter })), { label: "Place", run: onEnter }];
  }

  /** @param {Point} at @param {string} [moving] */
  #snap(at, moving, problem = this.#problem) {
    const { points, lines } = magnetsOf(problem, moving);
    const magnets = { points: [...points, ...(this.#sketch?.points ?? []), ...this.underlay.points], lines };
    return snapped(at, magnets, this.sheet.reach, this.#step);
  }

  /** @param {Point} at @param {PointerEvent} event */
  #grab(at, { altKey }) {
    if (this.#tool !== "select") return;
    const start = this.#problem;
    const handle = pick(start, at, this.sheet.reach, this.#selected);
    this.#selected = handle?.part ?? null;
    this.refresh();
    const isBackground = handle?.part.path === "boundary" && Object.keys(handle.part).length === 1;
    if (!handle || isBackground) return;
    const snap = (/** @type {Point} */ to, /** @type {string} */ moving) => this.#snap(to, moving, start);
    const problemAt = dragging(start, handle, { step: this.#step, isAlone: altKey, snap });
    return {
      move: (/** @type {Point} */ to) => this.#work.drag(problemAt(to)),
      end: () => this.#work.release(),
      cancel: () => {
        this.#work.drag(start);
        this.#work.release();
      },
    };
  }

  /** @param {Point} at */
  #hover(at) {
    const isTyping =
      byId("inspector").contains(document.activeElement) && document.activeElement?.matches("input");
    if (this.#tool === "select" || isTyping) return;
    this.#cursor = this.#sketch ? this.#snap(at) : at;
    this.#refreshSketch();
  }

  /** @param {Point} at */
  #tap(at) {
    if (this.#tool === "trace") return this.#trace(at);
    if (this.#tool === "pick") return this.#pickRegion(at);
    if (!this.#sketch) return;
    const middles = planEdges(this.#problem).map(({ line }) => ({
      line,
      distance: apart(pointAlong(line, 0.5), at),
    }));
    const edge = this.#tool === "wall" && !this.#sketch.points.length && closest(middles, this.sheet.reach);
    if (edge) this.#add("wall", edge.line);
    else this.#place(this.#snap(at), this.sheet.reach);
  }

  /** To about a pixel, so that it reads well in its field. @param {Point} at */
  #pickRegion(at) {
    const digits = Math.min(Math.max(Math.ceil(Math.log10(this.sheet.scale)), 0), 9);
    this.onPick?.(
      at.map((value) => Number(value.toFixed(digits))),
      this.#pickAdds === "joined",
    );
  }

  /** @param {Point} at */
  #trace(at) {
    const line = this.underlay.curveAt(at, this.sheet.reach, this.#role);
    if (!line) return;
    const tool = this.#role === "support" && line.length > 1 ? "wall" : this.#role;
    this.#edit((problem) =>
      TOOLS[tool].add?.(problem, TOOLS[tool].draws === "ring" ? line.slice(0, -1) : line),
    );
    if (tool === "outline") this.take("trace");
  }

  /** @param {Point} point @param {number} reach */
  #place(point, reach) {
    this.#cursor = point;
    const points = this.#sketch?.place(point, reach);
    if (points) this.#add(this.#tool, points);
    else this.#refreshSketch();
  }

  /** @param {string} tool @param {Point[]} points */
  #add(tool, points) {
    const cursor = this.#cursor;
    const path = this.#edit((problem) => TOOLS[tool].add?.(problem, points));
    const needsSupports = tool === "outline" && !this.#problem.supports.length;
    if (needsSupports) this.take("support");
    else if (TOOLS[tool].repeats) this.take(tool);
    else {
      this.take("select");
      this.#selected = { path, ...FIRST_PARTS[TOOLS[tool].draws ?? "ring"] };
    }
    this.#cursor = cursor;
    this.refresh();
  }

  /** @param {(problem: Problem) => any} change In place, on a copy. */
  #edit(change) {
    const problem = structuredClone(this.#problem);
    const outcome = change(problem);
    this.#work.change(problem);
    return outcome;
  }

  /** @param {Problem} problem */
  #remove(problem) {
    this.#selected = null;
    this.#work.change(problem);
    this.#surface.focus({ preventScroll: true });
  }

  /** @param {Point} at */
  #addCorner(at) {
    const part = this.#tool === "select" && pick(this.#problem, at, this.sheet.reach, this.#selected)?.part;
    if (!part || part.edge === undefined) return;
    const grip = gripOf(this.#problem, part);
    const found = figureAt(this.#problem, grip.path);
    if (!found || !partsOf(found, this.#problem).corners.length) return;
    this.#selected = { path: grip.path, corner: Number(grip.edge) + 1 };
    this.#work.change(withCorner(this.#problem, grip, this.#snap(at)));
  }

  /** Whether the key was one of the editor's. @param {KeyboardEvent} event */
  #press(event) {
    const { key, shiftKey } = event;
    if (event.ctrlKey || event.metaKey) return false;
    if (ARROWS[key])
      this.#nudge(
        ARROWS[key].map((way) => way * (this.#step || this.sheet.cell) * (shiftKey ? 5 : 1)),
        event,
      );
    else if (key === "+" || key === "=") this.sheet.zoom(1.25);
    else if (key === "-") this.sheet.zoom(0.8);
    else if (key === "Home") this.fit();
    else if (key === "Escape") this.#escape(event);
    else if (key === "Delete" || key === "Backspace") this.#delete();
    else if (key.toLowerCase() === "n") this.#selectNext(shiftKey ? -1 : 1);
    else if (key === "Enter" && this.#cursor && this.#tool !== "select") this.#enter(this.#cursor);
    else {
      // The digit then lands in the field.
      if (/^[\d.]$/.test(key) || key === "Enter") byId("inspector").querySelector("input")?.select();
      return key === "Enter";
    }
    return true;
  }

  /** @param {Point} cursor */
  #enter(cursor) {
    if (this.#sketch) this.#place(cursor, this.sheet.reach / 4);
    else this.#tap(cursor);
  }

  /** @param {number[]} shift @param {KeyboardEvent} event */
  #nudge(shift, { altKey }) {
    const problem = this.#problem;
    if (this.#tool !== "select") {
      const from = this.#cursor ?? this.sheet.centre.map((value) => stepped(value, this.#step));
      this.#cursor = rounded([shifted(from, shift)])[0];
      this.#refreshSketch();
    } else if (this.#selected) {
      const part = altKey ? this.#selected : gripOf(problem, this.#selected);
      this.#work.change(withShift(problem, part, shift), `nudge ${JSON.stringify(this.#selected)}`);
    } else this.sheet.pan([-shift[0] * this.sheet.scale, shift[1] * this.sheet.scale]);
  }

  /** @param {KeyboardEvent} event */
  #escape(event) {
    const wasBusy = this.#tool !== "select" || this.#selected;
    if (wasBusy) event.stopPropagation();
    if (!this.sheet.cancelDrag()) this.take(this.#sketch?.points.length ? this.#tool : "select");
  }

  #delete() {
    if (this.undoPoint() || !this.#selected || !isRemovable(this.#selected)) return;
    this.#remove(without(this.#problem, this.#selected));
  }

  /** @param {number} way */
  #selectNext(way) {
    const parts = allParts(this.#problem);
    const at = parts.findIndex((part) => JSON.stringify(part) === JSON.stringify(this.#selected));
    this.take("select");
    this.#selected = parts.at(at < 0 && way < 0 ? -1 : (at + way) % parts.length) ?? null;
    this.refresh();
  }
}

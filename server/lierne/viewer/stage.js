/** The middle of the page: the drawing, with its views, subjects, layers and legend. */

import { blockAlarmOf, blockSubjectOf, blockVerdictOf, gravestOf, judgementsOf } from "./blocks.js";
import { alarmOf, casesByNeed, outcomeOf, subjectOf } from "./cases.js";
import { button, element, fill } from "./dom.js";
import { blockLegend, legend } from "./legend.js";
import { isShell, spanOf } from "./quantities.js";
import { overstress } from "./report-lead.js";
import { Drawing } from "./scene/drawing.js";
import { planDrawing } from "./scene/plan.js";
import { blockDrawing, forceDrawing, frameDrawing, layersOf, vaultDrawing } from "./scene/vault.js";
import { Viewport } from "./scene/viewport.js";
import { Section } from "./section/section.js";

/** @import {Judged, Point, Problem, Result} from "./types.js" */

const VIEWS = /** @type {const} */ ({
  "3D": "axonometric",
  Plan: "plan",
  Elevation: "elevation",
  Section: "elevation",
  "Force diagram": "plan",
});

/** @param {Judged} judged */
const blockLabelOf = (judged) =>
  judged.name === null ? "Blocks" : `Blocks, ${judged.name}: ${blockVerdictOf(judged)}`;

/** @param {Result} result */
function ownSubjectsOf(result) {
  if (result.gridshell) return ["Sections", "Utilisation"].map((label) => [label, label.toLowerCase()]);
  return [[isShell(result) ? "Shell" : "Forces", "forces"], ...(result.ribs.length ? [["Ribs", "ribs"]] : [])];
}

/** What the drawing can be of, each as its label and its value. @param {Result} result */
const subjectsOf = (result) => [
  ...judgementsOf(result).map((judged) => [blockLabelOf(judged), blockSubjectOf(judged)]),
  ...ownSubjectsOf(result),
  ...(result.footings.length ? [["Footings", "footings"]] : []),
  ...casesByNeed(result)
    .filter(({ nodes }) => nodes.length)
    .map((check) => [`${check.name}: ${outcomeOf(check, result)}`, subjectOf(check)]),
];

/** Whatever fails, or else the blocks. @param {Result} result */
function unaskedSubjectOf(result) {
  const [governing] = casesByNeed(result);
  const gravest = gravestOf(result);
  if (governing && alarmOf(governing) && !blockAlarmOf(result)) return subjectOf(governing);
  return gravest ? blockSubjectOf(gravest) : "";
}

/** @param {Result} result */
const gravestAlarmOf = (result) =>
  blockAlarmOf(result) || casesByNeed(result).map(alarmOf)[0] || (overstress(result) && "Overstressed");

export class Stage {
  #host;
  /** The row of tools over the drawing. */
  top = element("div", { class: "over top" });
  #viewport = new Viewport(this.top);
  #section = new Section();
  #legend = element("div", { class: "legend" });
  #alarm = element("div", { class: "alarm", hidden: true });
  /** @type {Result | null} */ #result = null;
  /** @type {keyof typeof VIEWS} */ #view = "3D";
  /** The user's choice, if there is one. */
  #subject = "";

  #views = Object.keys(VIEWS).map((name) => button(name, () => this.#choose(name), { value: name }));
  #toolbar = element("div", { class: "views", role: "group", "aria-label": "View" }, this.#views);
  #subjects = element("select", { "aria-label": "Show" });
  #layers = element("div", { class: "layers", role: "group", "aria-label": "Layers" });
  #layersOff = new Set(["loads", "buckled"]);

  /** @param {HTMLElement} host */
  constructor(host) {
    this.#host = host;
    const { canvas, scaleBar, tags, tip } = this.#viewport;
    const fit = button("Fit", () => this.#viewport.fit(), { class: "fit" });
    this.#subjects.addEventListener("change", () => this.showSubject(this.#subjects.value));
    this.top.append(this.#toolbar, this.#subjects, this.#alarm, fit);
    host.prepend(
      this.top,
      canvas,
      tags,
      this.#section.element,
      element("div", { class: "over bottom" }, [this.#legend, this.#layers, scaleBar]),
      tip,
    );
    this.showPlan(null, []);
  }

  /** Keeps the user's view from one result to the next. @param {Result} result */
  showResult(result) {
    const isFirst = !this.#result;
    this.#result = result;
    fill(
      this.#subjects,
      subjectsOf(result).map(([label, value]) => new Option(label, value)),
    );
    fill(
      this.#layers,
      layersOf(result).map((name) => this.#layerSwitch(name)),
    );
    if (this.#view === "Force diagram" && !result.force_diagram) this.#choose("3D");
    else if (isFirst) this.#choose(this.#view);
    else this.#draw();
  }

  /** @param {string} subject */
  showSubject(subject) {
    this.#subject = subject;
    if (this.#view === "Force diagram") this.#choose("3D");
    else this.#draw();
  }

  /** @param {Problem | null} problem @param {Point[]} faults */
  showPlan(problem, faults) {
    if (!problem) this.#subject = "";
    this.#result = null;
    this.#viewport.camera.face("plan");
    this.#viewport.show(problem ? planDrawing(problem, faults) : new Drawing([], ""));
    this.#offerTools();
  }

  /** @param {string} view */
  #choose(view) {
    this.#view = /** @type {keyof typeof VIEWS} */ (view);
    const span = VIEWS[this.#view] === "elevation" ? spanOf(/** @type {Result} */ (this.#result)) : 0;
    this.#viewport.camera.face(VIEWS[this.#view], span);
    this.#draw();
  }

  #draw() {
    const result = /** @type {Result} */ (this.#result);
    this.#subjects.value = this.#subject || unaskedSubjectOf(result);
    if (!this.#subjects.value || this.#view === "Force diagram") this.#subjects.value = ownSubjectsOf(result)[0][1];
    const check = result.checks.find((each) => subjectOf(each) === this.#subjects.value) ?? null;
    const subject = check ?? /** @type {"forces" | "ribs" | "footings"} */ (this.#subjects.value);
    const judged = judgementsOf(result).find((each) => blockSubjectOf(each) === this.#subjects.value);
    // The lines lie on the middle surface, inside the blocks.
    const offered = layersOf(result).filter((name) => !(judged && name === "lines"));
    const layers = offered.filter((name) => !this.#layersOff.has(name));
    this.#offerTools();
    this.#offerLayers(offered);
    const keys = legend(result, subject, this.#view === "Force diagram" ? ["members"] : layers);
    fill(this.#legend, judged && this.#view !== "Section" ? [...blockLegend(judged), ...keys] : keys);
    if (this.#view === "Section") this.#section.show(result, check);
    else if (this.#view === "Force diagram") this.#viewport.show(forceDrawing(result));
    else if (result.gridshell) this.#viewport.show(frameDrawing(result, layers, this.#subjects.value));
    else if (judged) this.#viewport.show(blockDrawing(result, layers, judged));
    else this.#viewport.show(vaultDrawing(result, layers, subject));
  }

  #offerTools() {
    const result = this.#result;
    const isSection = Boolean(result) && this.#view === "Section";
    const alarm = result && gravestAlarmOf(result);
    this.#host.classList.toggle("has-result", Boolean(result));
    this.#host.classList.toggle("is-section", isSection);
    if (!isSection) this.#section.element.hidden = true;
    Object.assign(this.#alarm, { hidden: !alarm, textContent: alarm || "" });
    this.#toolbar.hidden = this.#legend.hidden = !result;
    this.#layers.hidden = this.#subjects.hidden = !result || this.#view === "Force diagram";
    for (const view of this.#views) {
      view.setAttribute("aria-pressed", String(view.value === this.#view));
      view.hidden = view.value === "Force diagram" && !result?.force_diagram;
    }
  }

  /** @param {string[]} names */
  #offerLayers(names) {
    for (const label of this.#layers.querySelectorAll("label"))
      label.hidden = !names.includes(label.dataset.layer ?? "");
  }

  /** @param {string} name */
  #layerSwitch(name) {
    const box = element("input", { type: "checkbox", checked: !this.#layersOff.has(name) });
    box.addEventListener("change", () => {
      if (!this.#layersOff.delete(name)) this.#layersOff.add(name);
      this.#draw();
    });
    return element("label", { "data-layer": name }, [box, name[0].toUpperCase() + name.slice(1)]);
  }
}

/** The form that edits the problem. Each field's name is what it edits. */

import { isSizedByCases, otherLoads, read, write } from "../design/values.js";
import { byId, fill } from "../dom.js";
import { sizeOf } from "../editor/figures.js";
import { count, roundDown } from "../numbers.js";
import { pointsOf } from "../scene/plan.js";
import { roughly } from "../units.js";
import { caseRows, supportRows } from "./rows.js";
import { Failure } from "./service.js";

/**
 * @import {Problem, Result} from "../types.js"
 * @import {Value} from "../design/values.js"
 * @import {Work} from "../design/work.js"
 */

const NO_CASE = "An automatic thickness needs a load case. Give a live load, or type a thickness.";

/** @param {Pick<HTMLInputElement, "type" | "checked" | "value" | "dataset">} field @returns {Value} */
function valueOf({ type, checked, value, dataset }) {
  if (type === "checkbox") return checked;
  if (value === "") return undefined;
  const isNumber = type === "number" || type === "range";
  return isNumber ? Number(value) / ("percent" in dataset ? 100 : 1) : value;
}

/** @param {HTMLInputElement} field @param {Value} value */
function display(field, value) {
  if (field.type === "checkbox") field.checked = Boolean(value);
  else if (typeof value !== "number") field.value = String(value ?? "");
  else field.value = String(Number((value * ("percent" in field.dataset ? 100 : 1)).toPrecision(12)));
  if (field instanceof HTMLSelectElement && field.selectedIndex < 0) field.selectedIndex = 0;
}

/** @param {HTMLInputElement} field */
function labelOf({ labels, ariaLabel }) {
  const label = labels?.[0]?.querySelector("span") ?? labels?.[0];
  return label?.firstChild?.textContent?.trim() ?? ariaLabel;
}

/** The least, the most and the step of each slider. @param {Problem} problem @returns {Record<string, number[]>} */
function rangesOf(problem) {
  const size = sizeOf(problem) || roughly(10, problem.units);
  const range = (/** @type {number} */ least, /** @type {number} */ most) => {
    const step = roundDown(most / 80);
    return [Math.ceil(least / step) * step, most, step];
  };
  const thickness = range(size / 800, size / 25);
  return {
    rise: range(size / 40, 0.7 * size),
    thickness,
    "shell.thickness": thickness,
    "layout.divisions": [2, 60, 1],
  };
}

/** @param {Problem} problem */
function offerGridshell({ gridshell, supports }) {
  const isMirrored = !gridshell && supports.some(({ type }) => type === "symmetry");
  byId("gridshell-kind").disabled = isMirrored;
  byId("gridshell-kind").text = isMirrored ? "Gridshell: needs the whole plan" : "Gridshell";
  const own = typeof gridshell?.material === "object" ? (gridshell.material.name ?? "Custom") : "";
  Object.assign(byId("own-material"), { text: own, hidden: !own, disabled: !own });
  byId("thickness-slider").hidden = byId("masonry").hidden = Boolean(gridshell);
  byId("unlimited-thrust").hidden = !gridshell || !supports.some(({ max_thrust }) => max_thrust);
}

export class Controls {
  onEntered = () => {};
  /** @type {HTMLFormElement} */ #form = byId("controls");
  /** @type {HTMLInputElement[]} */ #sliders = [...byId("controls").querySelectorAll("[type=range]")];
  /** The names of the fields that every problem has. */
  #names = this.#fields().map(({ name }) => name);
  /** It is left as typed. @type {EventTarget | null} */ #typedIn = null;
  /** @type {EventTarget | null} */ #lastUsed = null;
  /** Until Enter is pressed in it, or it is left. @type {HTMLInputElement | null} */ #unentered = null;
  /** @type {Record<string, string>} */ #rowsFor = {};
  #work;

  /** @param {Work} work */
  constructor(work) {
    this.#work = work;
    this.#form.addEventListener("input", ({ target }) => {
      const field = /** @type {HTMLInputElement} */ (target);
      const problem = write(work.design.problem, field.dataset.for ?? field.name, valueOf(field));
      this.#typedIn = this.#lastUsed = this.#unentered = field;
      if (field.type === "range") work.drag(problem);
      else work.change(problem, field);
      this.#typedIn = null;
    });
    // A slider that is let go where it began reports no change.
    for (const ending of ["change", "pointerup", "pointercancel", "focusout"])
      this.#form.addEventListener(ending, ({ target }) => target === this.#lastUsed && work.release());
    for (const ending of ["change", "focusout"]) this.#form.addEventListener(ending, () => this.#enter());
    this.#form.addEventListener("keydown", ({ key }) => key === "Enter" && this.#enter());
    this.#form.addEventListener("submit", (event) => event.preventDefault());
    byId("best-rise").addEventListener("click", () =>
      work.change(write(work.design.problem, "rise", undefined)),
    );
    byId("best-thickness").addEventListener("click", () =>
      work.change(write(work.design.problem, "shell.thickness", undefined)),
    );
    byId("add-case").addEventListener("click", () => this.#addCase());
  }

  /** After any change to the problem. */
  refresh() {
    const { problem } = this.#work.design;
    const places = problem.supports.map((each) => [pointsOf(each)[0].slice(0, 2), each.type === "symmetry"]);
    this.#rebuild("supports", [places, problem.units], () => supportRows(problem));
    this.#rebuild(
      "cases",
      problem.cases?.map(({ loads }) => !loads),
      () => caseRows(problem, (at) => this.#removeCase(at)),
    );
    for (const field of this.#fields())
      if (field !== this.#typedIn) display(field, read(problem, field.name));
    for (const unit of this.#form.querySelectorAll("[data-length]")) unit.textContent = problem.units ?? "m";
    const others = otherLoads(problem).length;
    byId("other-loads").textContent =
      others === 1 ? "and one other load" : `and ${count(others)} other loads`;
    byId("other-loads").parentElement.hidden = !others;
    byId("grid").hidden = Boolean(problem.layout?.mesh ?? problem.layout?.nodes);
    byId("best-rise").hidden = problem.rise === undefined;
    byId("compare").hidden = Boolean(problem.shell ?? problem.gridshell);
    byId("converge").hidden = isSizedByCases(problem) || Boolean(problem.gridshell);
    byId("best-thickness").hidden = isSizedByCases(problem);
    byId("thickness-slider").dataset.for = problem.shell ? "shell.thickness" : "thickness";
    offerGridshell(problem);
    this.#form.hidden = false;
    this.#harmonise(problem);
  }

  /** A slider that sets nothing rests where the answer is. @param {Result} result */
  showAnswer({ rise, shell }) {
    const { problem } = this.#work.design;
    if (problem.rise === undefined) byId("rise-slider").value = rise;
    if (shell && isSizedByCases(problem)) byId("thickness-slider").value = shell.thickness;
  }

  /** `fresh` with what the user has changed in the form since `was`. @param {Problem} was @param {Problem} fresh */
  withEditsSince(was, fresh) {
    const now = this.#work.design.problem;
    return this.#names
      .filter((name) => read(now, name) !== read(was, name))
      .sort((a, b) => Number(read(now, a) !== undefined) - Number(read(now, b) !== undefined))
      .reduce((problem, name) => write(problem, name, read(now, name)), fresh);
  }

  /** The problem as it would be with a number typed into one field. @param {string} name @param {string} typed */
  withTyped(name, typed) {
    const { type, checked, dataset } = this.#field(name);
    return write(this.#work.design.problem, name, valueOf({ type, checked, dataset, value: typed }));
  }

  /** Of an automatic thickness with no case; or of a field that the browser could not read, which to the problem looks merely empty. */
  get failure() {
    const { problem } = this.#work.design;
    const bad = this.#fields().find((field) => !field.disabled && !field.validity.valid);
    if (!bad && isSizedByCases(problem) && !problem.cases?.length)
      return new Failure({ code: "invalid_problem", message: NO_CASE, field: "cases[].live" });
    if (!bad) return null;
    return new Failure({
      code: "invalid_problem",
      message: `${labelOf(bad)}: ${bad.validationMessage}`,
      field: bad.name,
    });
  }

  /** Whether the field in hand holds only the start of a value, such as the "0" of "0.1", or nothing yet. */
  get isHalfTyped() {
    const field = this.#unentered;
    return field?.type === "number" ? !field.valueAsNumber : field?.type === "text" && !field.value;
  }

  /** Marks the field that an error names, and no other. Returns its label. @param {string} key */
  blame(key) {
    const names = [key.replace(/\[(\d+)\]/g, ".$1"), key.replace(/\[\d+\]/g, "[]")];
    const blamed = names.map((name) => this.#fields().find((field) => field.name === name)).find(Boolean);
    for (const field of this.#fields()) field.setAttribute("aria-invalid", String(field === blamed));
    blamed?.closest("details")?.setAttribute("open", "");
    return blamed && labelOf(blamed);
  }

  #enter() {
    this.#unentered = null;
    this.onEntered();
  }

  /** Only when `subject` has changed, so that a field keeps the focus. @param {string} id @param {unknown} subject @param {() => Element[]} rows */
  #rebuild(id, subject, rows) {
    const text = JSON.stringify(subject ?? []);
    if (text !== this.#rowsFor[id]) fill(byId(id), rows());
    this.#rowsFor[id] = text;
  }

  #addCase() {
    const { problem } = this.#work.design;
    const cases = problem.cases ?? [];
    let number = cases.length + 1;
    while (cases.some(({ name }) => name === `Case ${number}`)) number++;
    this.#work.change({ ...problem, cases: [...cases, { name: `Case ${number}`, live: 1 }] });
  }

  /** @param {number} index */
  #removeCase(index) {
    const { problem } = this.#work.design;
    this.#work.change({ ...problem, cases: problem.cases?.toSpliced(index, 1) });
  }

  /** @param {Problem} problem */
  #harmonise(problem) {
    const kinds = [read(problem, "kind"), isSizedByCases(problem) && "auto"];
    if (problem.gridshell && !byId("grid").hidden) kinds.push("cells");
    for (const field of this.#fields()) {
      const isOffered = this.#isOffered(field, kinds);
      if (isOffered === undefined) continue;
      field.disabled = /** @type {HTMLElement} */ (field.parentElement).hidden = !isOffered;
    }
    const ranges = rangesOf(problem);
    for (const slider of this.#sliders) {
      const name = String(slider.dataset.for);
      const value = read(problem, name);
      const [min, max, step] = ranges[name].map((each) => Number(each.toPrecision(6)));
      slider.classList.toggle("idle", value === undefined);
      if (slider === this.#typedIn) continue;
      Object.assign(slider, { min, max, step });
      if (value !== undefined) slider.value = String(value);
    }
  }

  /** Undefined for a field that every problem has. @param {HTMLInputElement} field @param {Value[]} kinds */
  #isOffered(field, kinds) {
    const { kind, needs } = field.dataset;
    if (kind && !kind.split(" ").some((each) => kinds.includes(each))) return false;
    if (needs) return !this.#field(needs).disabled && Boolean(this.#field(needs).value);
    if (kind) return true;
    // Halving the plan may miss the worst case, so it is only there for a case that came with it.
    if (field.name.endsWith(".worst_half")) return Boolean(field.value) || field === this.#typedIn;
    return undefined;
  }

  /** @returns {HTMLInputElement[]} */
  #fields() {
    return [.../** @type {NodeListOf<HTMLInputElement>} */ (this.#form.querySelectorAll("[name]"))];
  }

  /** @param {string} name */
  #field(name) {
    return /** @type {HTMLInputElement} */ (this.#form.elements.namedItem(name));
  }
}

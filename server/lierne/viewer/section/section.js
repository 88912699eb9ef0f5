/** The section view: where the cut is, where the floor is, and where the person stands. */

import { element, fill, svgElement } from "../dom.js";
import { between, boxOf } from "../geometry.js";
import { figure } from "../numbers.js";
import { floorOf, spanOf } from "../quantities.js";
import { SectionSheet } from "./painting.js";

/** @import {Check, Result} from "../types.js" */

const HELP = "The section. Left and right arrows move the person.";
/** Off the middle slightly, since a row of nodes often lies on it. */
const ASIDE = 1e-6;

export class Section {
  #vault = svgElement("g");
  #person = svgElement("g");
  #picture = /** @type {SVGElement} */ (
    svgElement("svg", { tabindex: 0, role: "application", "aria-label": HELP }, [this.#vault, this.#person])
  );
  #axis = element("select", { "aria-label": "Direction of the cut" }, [
    new Option("Along x", "0"),
    new Option("Along y", "1"),
  ]);
  #share = element("input", {
    type: "range",
    min: 0,
    max: 1,
    step: 0.01,
    value: 0.5,
    "aria-label": "Place of the cut",
  });
  #place = element("output");
  #floor = element("input", { type: "number", step: "any" });
  element = element("div", { class: "section", hidden: true }, [
    this.#picture,
    element("div", { class: "cutting" }, [
      this.#axis,
      this.#share,
      this.#place,
      element("label", {}, ["Floor at ", this.#floor]),
    ]),
  ]);
  /** @type {{result: Result, check: Check | null} | null} */ #subject = null;
  /** @type {SectionSheet | null} */ #sheet = null;
  /** As a share of the cut, once the user has moved them. @type {number | null} */ #standing = null;

  constructor() {
    this.element.addEventListener("input", () => this.#paint());
    new ResizeObserver(() => this.#paint()).observe(this.element);
    for (const name of /** @type {const} */ (["pointerdown", "pointermove"]))
      this.#picture.addEventListener(name, ({ buttons, clientX }) => {
        if (buttons && this.#sheet)
          this.#walk(this.#sheet.along(clientX - this.#picture.getBoundingClientRect().left));
      });
    this.#picture.addEventListener("keydown", ({ key }) => {
      const way = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (way && this.#sheet) this.#walk(this.#whereabouts(this.#sheet) + (way * this.#sheet.metre) / 4);
    });
  }

  /** @param {Result} result @param {Check | null} check */
  show(result, check) {
    const isNew = this.element.hidden && result !== this.#subject?.result;
    if (isNew) this.#axis.value = spanOf(result) > Math.PI / 4 ? "1" : "0";
    this.element.hidden = false;
    this.#subject = { result, check };
    this.#paint();
  }

  #paint() {
    if (this.element.hidden || !this.#subject) return;
    const { result, check } = this.#subject;
    const axis = Number(this.#axis.value);
    const { low, high } = boxOf(result.nodes);
    const at = between(low, high, ASIDE + this.#share.valueAsNumber * (1 - 3 * ASIDE))[1 - axis];
    const floor = Number.isFinite(this.#floor.valueAsNumber) ? this.#floor.valueAsNumber : floorOf(result);
    this.#floor.placeholder = figure(floorOf(result));
    this.#place.textContent = `${"yx"[axis]} = ${figure(Number(at.toFixed(2)))}`;
    this.#sheet = new SectionSheet(result, { axis, at }, floor, this.element.getBoundingClientRect());
    fill(this.#vault, this.#sheet.vault(check));
    fill(this.#person, this.#sheet.person(this.#whereabouts(this.#sheet)));
  }

  /** @param {SectionSheet} sheet */
  #whereabouts({ ends, walkable }) {
    const [from, to] = this.#standing === null ? (walkable[0] ?? ends) : ends;
    return from + (this.#standing ?? 0.2) * (to - from);
  }

  /** @param {number} along */
  #walk(along) {
    const sheet = /** @type {SectionSheet} */ (this.#sheet);
    const [from, to] = sheet.ends;
    this.#standing = Math.min(1, Math.max(0, (along - from) / (to - from)));
    fill(this.#person, sheet.person(this.#whereabouts(sheet)));
  }
}

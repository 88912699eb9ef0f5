/** A canvas that shows one drawing, with a scale bar and labels under the pointer. It paints only on a change. */

import { element, fill } from "../dom.js";
import { figure, roundDown } from "../numbers.js";
import { Camera } from "./camera.js";
import { CanvasPainter } from "./canvas-painter.js";
import { Drawing } from "./drawing.js";
import { labelAt } from "./pointing.js";
import { WebGLPainter } from "./webgl-painter.js";

const SIDE_MARGIN = 30;
const TOP_MARGIN = 14;
const HELP = "The drawing. Arrow keys turn it, with Shift they move it, plus and minus zoom, Home fits it.";

export class Viewport {
  canvas = element("canvas", { tabindex: 0, role: "application", "aria-label": HELP });
  scaleBar = element("div", { class: "scale", hidden: true });
  tip = element("div", { class: "tip", hidden: true });
  tags = element("div", { class: "tags" });
  camera = new Camera(this.canvas, () => this.#repaint());
  #drawing = new Drawing([], "");
  #frame = 0;
  #painter;
  #tools;

  /** @param {HTMLElement} tools What lies over the top of the canvas. */
  constructor(tools) {
    this.#tools = tools;
    const { canvas } = this;
    // The buffer is kept so that the browser's own "Save image" works.
    const context = canvas.getContext("webgl2", { antialias: true, preserveDrawingBuffer: true });
    this.#painter = context ? new WebGLPainter(canvas, context) : new CanvasPainter(canvas);
    new ResizeObserver(() => {
      if (canvas.clientWidth !== this.camera.width || canvas.clientHeight !== this.camera.height)
        this.#reframe();
    }).observe(canvas);
    canvas.addEventListener("webglcontextrestored", () => this.#repaint());
    canvas.addEventListener("dblclick", () => this.fit());
    canvas.addEventListener("keydown", ({ key }) => key === "Home" && this.fit());
    canvas.addEventListener("pointermove", (event) => this.#point(event));
    canvas.addEventListener("pointerup", (event) => this.#point(event));
    canvas.addEventListener(
      "pointerleave",
      ({ pointerType }) => (this.tip.hidden ||= pointerType === "mouse"),
    );
  }

  /** @param {Drawing} drawing */
  show(drawing) {
    this.#drawing = drawing;
    this.#painter.load(drawing);
    fill(
      this.tags,
      drawing.tags.map(({ text }) => element("span", {}, [text])),
    );
    this.#reframe();
  }

  fit() {
    this.camera.isMoved = false;
    this.#reframe();
  }

  #reframe() {
    const { camera, canvas } = this;
    camera.resize(canvas.clientWidth || 1, canvas.clientHeight || 1);
    const above = this.#tools.offsetTop + this.#tools.offsetHeight + TOP_MARGIN;
    const below = Number(getComputedStyle(canvas).getPropertyValue("--covered-below"));
    if (!camera.isMoved) camera.fit(this.#drawing.points(), { across: SIDE_MARGIN, above, below });
    this.#repaint();
  }

  #repaint() {
    this.tip.hidden = true;
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#painter.paint(this.camera);
      this.#measure();
      this.#placeTags();
    });
  }

  /** One that would cover an earlier one is left out. */
  #placeTags() {
    const { camera } = this;
    const project = camera.projector();
    /** @type {number[][]} */
    const taken = [];
    this.#drawing.tags.forEach(({ at }, index) => {
      const tag = /** @type {HTMLElement} */ (this.tags.children[index]);
      const { offsetWidth: width, offsetHeight: height } = tag;
      const [x, top] = project(at);
      const left = Math.max(width / 2, Math.min(x, camera.width - width / 2));
      const covers = taken.some(
        (other) => Math.abs(other[0] - left) < width && Math.abs(other[1] - top) < height,
      );
      const isShown = !covers && x >= 0 && x <= camera.width;
      if (isShown) taken.push([left, top]);
      Object.assign(tag.style, { left: `${left}px`, top: `${top}px`, visibility: isShown ? "" : "hidden" });
    });
  }

  #measure() {
    const { size, unit } = this.#drawing;
    const pixels = this.camera.scale / size;
    const length = roundDown(110 / pixels);
    this.scaleBar.hidden = !unit || !(length > 0);
    this.scaleBar.textContent = `${figure(length)} ${unit}`;
    this.scaleBar.style.width = `${length * pixels}px`;
  }

  /** @param {PointerEvent} event */
  #point({ offsetX: x, offsetY: y, buttons }) {
    const { tip, camera } = this;
    tip.textContent = buttons ? "" : labelAt(this.#drawing, camera, x, y);
    tip.hidden = !tip.textContent;
    tip.style.left = `${Math.max(0, Math.min(x + 14, camera.width - tip.offsetWidth))}px`;
    tip.style.top = `${Math.min(y + 16, camera.height - tip.offsetHeight)}px`;
  }
}

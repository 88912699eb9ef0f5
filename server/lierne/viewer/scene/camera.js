/** A parallel projection that pointer and keyboard can turn, pan and zoom. */

import { OrbitControls, OrthographicCamera, Vector3 } from "../vendor/three.min.js";

/** @import {Point} from "../types.js" */

/** Where each view looks from. The plan leans slightly so that y is up. */
const EYES = { axonometric: [0.62, -1, 0.62], plan: [0, -1e-5, 1], elevation: [0, -1, 0] };
const DISTANCE = 200;
/** Where the light comes from: to the right, upward and towards the eye. */
export const SUN = [-0.6, 0.7, 0.7];

export class Camera {
  lens = new OrthographicCamera(-1, 1, 1, -1, 0, 2 * DISTANCE);
  width = 1;
  height = 1;
  /** Whether the user has chosen the view, which must then be left alone. */
  isMoved = false;

  /** @param {HTMLElement} surface @param {() => void} onChange */
  constructor(surface, onChange) {
    this.lens.up.set(0, 0, 1);
    this.controls = new OrbitControls(this.lens, surface);
    Object.assign(this.controls, { zoomToCursor: true, minZoom: 1, maxZoom: 2e5 });
    this.controls.addEventListener("change", onChange);
    this.controls.addEventListener("start", () => (this.isMoved = true));
    surface.addEventListener("keydown", (event) => this.#press(event));
  }

  /** Pixels to one unit of the drawing. */
  get scale() {
    return this.lens.zoom;
  }

  /** @param {number} width @param {number} height */
  resize(width, height) {
    Object.assign(this, { width, height });
    Object.assign(this.lens, { left: -width / 2, right: width / 2, top: height / 2, bottom: -height / 2 });
    this.lens.updateProjectionMatrix();
  }

  /** @param {keyof typeof EYES} view @param {number} angle To turn it about the vertical, in radians. */
  face(view, angle = 0) {
    const turns = view === "axonometric";
    const [turn, pan] = [0, 2]; // three's MOUSE.ROTATE and MOUSE.PAN
    this.controls.enableRotate = turns;
    this.controls.mouseButtons.LEFT = turns ? turn : pan;
    this.controls.touches.ONE = turns ? 0 : 1; // TOUCH.ROTATE and TOUCH.PAN
    const eye = new Vector3().fromArray(EYES[view]).applyAxisAngle(this.lens.up, angle);
    this.lens.position.copy(eye.setLength(DISTANCE).add(this.controls.target));
    this.controls.update();
    this.isMoved = false;
  }

  /**
   * Pans and zooms until all of `points` are in view.
   * @param {Iterable<Point>} points
   * @param {{across: number, above: number, below: number}} margin In pixels.
   */
  fit(points, margin) {
    const { lens, controls } = this;
    const [low, high, seen] = [Infinity, -Infinity, 0].map((value) => new Vector3().setScalar(value));
    lens.updateMatrixWorld();
    for (const point of points) {
      seen.fromArray(point).applyMatrix4(lens.matrixWorldInverse);
      low.min(seen);
      high.max(seen);
    }
    if (low.x > high.x) return;
    const room = [this.width - 2 * margin.across, this.height - margin.above - margin.below];
    const spans = [high.x - low.x, high.y - low.y];
    lens.zoom = Math.min(...room.map((pixels, axis) => Math.max(pixels, 50) / Math.max(spans[axis], 0.2)));
    const centre = low.add(high).divideScalar(2);
    centre.y -= (margin.below - margin.above) / 2 / lens.zoom;
    const shift = centre.applyMatrix4(lens.matrixWorld).sub(controls.target);
    controls.target.add(shift);
    lens.position.add(shift);
    lens.updateProjectionMatrix();
    controls.update();
  }

  /** A direction of the drawing as the eye has it, in the axes of `SUN`. @param {number[]} direction */
  seen(direction) {
    return new Vector3().fromArray(direction).transformDirection(this.lens.matrixWorldInverse).toArray();
  }

  /** A function from a point to its pixel and its depth. @returns {(point: Point) => Point} */
  projector() {
    const seen = new Vector3();
    this.lens.updateMatrixWorld();
    return (point) => {
      seen.fromArray(point).project(this.lens);
      return [((1 + seen.x) * this.width) / 2, ((1 - seen.y) * this.height) / 2, seen.z];
    };
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const { controls } = this;
    const arrow = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    const zoom = { "+": 0.8, "=": 0.8, "-": 1.25 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (zoom) controls.dollyIn(zoom);
    else if (!arrow) return;
    else if (event.shiftKey || !controls.enableRotate) controls.pan(30 * arrow[0], 30 * arrow[1]);
    else if (arrow[0]) controls.rotateLeft(0.13 * arrow[0]);
    else controls.rotateUp(0.13 * arrow[1]);
    this.isMoved = true;
    event.preventDefault();
  }
}

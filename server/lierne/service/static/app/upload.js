/** A user's file: how it arrives, and the form that supplies what it lacks. */

import { byId, fill } from "../dom.js";
import { Failure, fetchJson } from "./service.js";

/** @import {Reader} from "../types.js" */

const form = byId("reading");

/** @param {(file: File) => void} open Called for a file that is picked, or dropped anywhere on the page. */
export function listenForFiles(open) {
  const picker = byId("file");
  byId("open").addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    if (picker.files.length) open(picker.files[0]);
    picker.value = ""; // so that the same file, saved again, can be picked again
  });
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", (event) => event.relatedTarget ?? document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    document.body.classList.remove("dropping");
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    open(file);
  });
}

/** @param {() => void} reread */
export function listenForReadingChanges(reread) {
  form.addEventListener("change", reread);
  form.addEventListener("submit", (/** @type {Event} */ event) => event.preventDefault());
}

/** @param {boolean} isShown */
export function resetReading(isShown) {
  form.reset();
  form.hidden = !isShown;
  offerPlans(0);
}

/** @param {number} plans */
function offerPlans(plans) {
  const choices = Array.from({ length: plans }, (_, at) => new Option(`Plan ${at + 1}`, `${at + 1}`));
  fill(form.elements.plan, [new Option("Choose…", ""), ...choices]);
  form.elements.plan.parentElement.hidden = !plans;
}

/** Points at the field that would mend `failure`. @param {Failure} failure */
function askFor(failure) {
  const { field, points } = failure;
  if (field === "plan") offerPlans(points.length);
  const wanted = form.elements[field === "loads" ? "pressure" : field];
  form.elements.pressure.parentElement.hidden = false;
  if (!field || !wanted) return;
  const message = `${failure.message}\n\nThe choices are under “Read the file with”.`;
  Object.assign(failure, { code: "incomplete", message, points: [] });
  wanted.setAttribute("aria-invalid", "true");
  // Arrow keys change a list at each step: whoever is stepping through one keeps their place.
  if (!form.contains(document.activeElement)) wanted.focus();
}

/**
 * A function that reads `file` as the form then stands. Its bytes are taken now, since a browser
 * refuses a file that has changed on disk since it was picked.
 * @param {File} file
 * @returns {Reader}
 */
export function readerOf(file) {
  const bytes = file.arrayBuffer().catch(() => null);
  return async (signal) => {
    const query = new URLSearchParams({ filename: file.name });
    for (const field of form.elements) {
      field.removeAttribute("aria-invalid");
      if (field.value) query.set(field.name, field.value);
    }
    const body = await bytes;
    if (!body)
      throw new Failure({ code: "unreadable", message: `${file.name} cannot be read. Is it a folder?` });
    try {
      // The service then advises “Supports: At the corners”, and not `supports=corners`.
      const headers = { "Content-Type": "application/octet-stream", "Lierne-Client": "viewer" };
      const reading = await fetchJson(`convert?${query}`, { method: "POST", headers, body, signal });
      // From here on the pressure is edited among the other controls.
      form.elements.pressure.parentElement.hidden = true;
      return reading;
    } catch (error) {
      if (error instanceof Failure && !signal.aborted) askFor(error);
      throw error;
    }
  };
}

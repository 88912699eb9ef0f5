/** What the page shows for the design in hand: its vault, a draft of it, or why there is none. */

import { hasPlan } from "../design/design.js";
import { posed } from "../design/values.js";
import { byId, fill } from "../dom.js";
import { figure } from "../numbers.js";
import { bodyOf } from "../quantities.js";
import { report } from "../report.js";
import { Stage } from "../stage.js";
import { offerFormats } from "./downloads.js";
import { Follower } from "./follower.js";
import { isPassing, progressText, setState, showFault, titleOf } from "./status.js";

/**
 * @import {Work} from "../design/work.js"
 * @import {Editor} from "../editor/editor.js"
 * @import {Problem, Result} from "../types.js"
 * @import {Controls} from "./controls.js"
 * @import {Failure} from "./service.js"
 */

/** Milliseconds. "2" on the way to "250" is no mistake. */
const TYPING_PAUSE = 400;

export class Answers {
  /** The answer to the design in hand, if it is in. @type {{id: string, result: Result} | null} */
  solved = null;
  #stage = new Stage(byId("stage"));
  #hasVault = false;
  #complaint = 0;
  /** A refusal of what the user has not finished. @type {Failure | null} */
  #withheld = null;
  #follower = new Follower({
    draft: (result) => {
      // They would be about the coarse grid.
      this.#show({ ...result, warnings: [] });
      this.begin("This is a draft. Solving…", () => this.follow());
      document.body.classList.add("drafted");
    },
    answer: (job) => {
      this.solved = job;
      this.#show(job.result);
      offerFormats(job.result);
      const { volume, mass } = bodyOf(job.result);
      setState("done", `Solved: ${job.result.gridshell ? `${figure(mass)} kg` : `${figure(volume)} m³`}`);
    },
    progress: (state, progress) => {
      const lead = document.body.classList.contains("drafted") ? "This is a draft. " : "";
      byId("status-text").textContent = lead + progressText(state, progress);
    },
    failure: (failure) => this.#refuseAfterTyping(failure),
  });
  #work;
  #controls;
  #editor;

  /** @param {Work} work @param {Controls} controls @param {Editor} editor */
  constructor(work, controls, editor) {
    this.#work = work;
    this.#controls = controls;
    this.#editor = editor;
    this.#stage.top.append(byId("status"));
    controls.onEntered = editor.onTool = () => this.#withheld && this.#refuseIfFinished(this.#withheld);
  }

  /** Solves the design as it now stands. */
  follow() {
    const { design, isDragging } = this.#work;
    const problem = posed(design.problem);
    const unreadable = this.#controls.failure;
    const isComplete = hasPlan(problem) && problem.supports.length > 0;
    this.solved = this.#withheld = null;
    clearTimeout(this.#complaint);
    for (const id of ["studies", "save-problem"]) byId(id).disabled = Boolean(unreadable) || !isComplete;
    if (isDragging && isComplete && !unreadable) return this.#followDrag(problem);
    this.#controls.blame("");
    if (!isComplete) {
      this.clear();
      return setState("waiting", hasPlan(problem) ? "Now add supports" : "Draw an outline");
    }
    if (!this.#hasVault) this.#stage.showPlan(problem, []);
    this.#editor.showRefusal(null);
    this.begin("Solving…", () => this.follow());
    if (!unreadable) return this.#follower.solve(problem);
    this.#follower.stop();
    this.#refuseAfterTyping(unreadable);
  }

  /** Shows that the page is at work, and offers to cancel. @param {string} text @param {() => void} again @param {() => void} [abort] */
  begin(text, again, abort = () => this.#follower.stop()) {
    const cancel = () => {
      abort();
      clearTimeout(this.#complaint);
      setState("cancelled", this.#hasVault ? "Cancelled: this vault is out of date" : "Cancelled", {
        label: "Solve",
        run: again,
      });
    };
    setState("working", text, { label: "Cancel", run: cancel });
  }

  /** Forgets the vault, for another design. */
  clear() {
    this.#follower.reset();
    clearTimeout(this.#complaint);
    this.solved = this.#withheld = null;
    this.#hasVault = false;
    fill(byId("report"), []);
    this.#stage.showPlan(null, []);
    this.#editor.showResult(null);
    this.#editor.showRefusal(null);
  }

  /** Of an example or a file, and so not of the design in hand. @param {Failure} failure @param {() => void} again */
  refuseToOpen(failure, again) {
    const back = hasPlan(this.#work.design.problem)
      ? { label: "Back to the design", run: () => this.follow() }
      : undefined;
    this.clear();
    if (!back) this.#editor.showRefusal(failure);
    setState("failed", titleOf(failure), isPassing(failure) ? { label: "Try again", run: again } : back);
    showFault(failure);
  }

  /** @param {Failure} failure */
  #refuse(failure) {
    const again = () => this.follow();
    this.#withheld = null;
    fill(byId("report"), []);
    // The last vault stays in grey, unless its place is needed to show where the fault is.
    if (!this.#hasVault || (byId("editor").hidden && failure.points.length > 0)) {
      this.#hasVault = false;
      this.#stage.showPlan(this.#work.design.problem, failure.points);
    }
    this.#editor.showResult(null);
    this.#editor.showRefusal(failure);
    const label = this.#controls.blame(failure.field);
    if (label && failure.message.startsWith(`${failure.field}:`))
      failure.message = label + failure.message.slice(failure.field.length);
    setState("failed", titleOf(failure), isPassing(failure) ? { label: "Try again", run: again } : undefined);
    showFault(failure);
  }

  /** A draft or a refusal stays up until the next. @param {Problem} problem */
  #followDrag(problem) {
    if (document.body.dataset.state === "done") this.begin("Solving…", () => this.follow());
    this.#follower.draft(problem);
  }

  /** @param {Failure} failure */
  #refuseAfterTyping(failure) {
    const refuse = () => this.#refuseIfFinished(failure);
    if (document.activeElement?.matches("#controls input[type=number]"))
      this.#complaint = setTimeout(refuse, TYPING_PAUSE);
    else refuse();
  }

  /** Half a number or half a plan is no mistake, so it gets a hint. @param {Failure} failure */
  #refuseIfFinished(failure) {
    const isHalfTyped = this.#controls.isHalfTyped && !isPassing(failure);
    const wanted = failure.code === "no_equilibrium" && this.#editor.unfinished;
    if (isHalfTyped) setState("waiting", "Go on typing, or press Enter");
    else if (wanted) setState("waiting", wanted, { label: "Show where", run: () => this.#refuse(failure) });
    else return this.#refuse(failure);
    this.#withheld = failure;
    this.#editor.showResult(null);
    this.#editor.showRefusal(null);
  }

  /** @param {Result} result */
  #show(result) {
    this.#hasVault = true;
    this.#withheld = null;
    this.#stage.showResult(result);
    this.#editor.showResult(result);
    this.#editor.showRefusal(null);
    this.#controls.showAnswer(result);
    fill(
      byId("report"),
      report(result, (subject) => this.#stage.showSubject(subject)),
    );
  }
}

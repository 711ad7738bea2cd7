// A panel's life: an edit makes its figures stale, and only the newest reply makes them current.

import { clearErrors, markError } from "../forms/errors.js";
import { InputError } from "../forms/request.js";
import { labelOf, wordingFor } from "../forms/wording.js";
import { ServiceError } from "./api.js";
import { Call } from "./call.js";
import { curlBoxes } from "./curl.js";
import { button, find, html } from "./dom.js";
import { downloadButton } from "./download.js";

const TYPING_PAUSE_MS = 200;
const STATUS = {
  idle: "",
  pending: "Pricing…",
  refining: "Adding deltas…",
  current: "Priced",
  partial: "Partly priced",
  failed: "Not priced",
};
const WAITING = { state: "idle", hint: "This follows once the first panel is priced." };

export class Panel {
  /** What its last run handed on to the panels that follow from it. */
  value;
  #state = "idle";
  #isStale = true;
  #timer;
  #latest = new AbortController();
  #dependants = [];
  #warnings = new Set();

  /**
   * `run(call, value)` makes the requests (see call.js) and draws the answers. It returns any
   * `warnings`, `errors`, `state` and `value`, and a `hint` to show. It runs when the panel's own
   * form or one that it `follows` is edited, or when its `source` panel has a new `value`.
   * With `download`, a file's name, the last request's answer can be saved as CSV.
   */
  constructor(section, { run, follows = [], source, status, download }) {
    Object.assign(this, { section, run, source, status: { ...STATUS, ...status } });
    this.form = find("form.terms", section);
    this.notes = find(".outputs .notes", section);
    this.showRequests = curlBoxes(section);
    this.offerDownload = download && downloadButton(section, download);
    if (source) source.#dependants.push(this);
    for (const form of [this.form, ...follows]) {
      form.addEventListener("input", () => this.refresh(TYPING_PAUSE_MS));
    }
  }

  /** A panel in a hidden view waits until it is shown. */
  refresh(delayMs = 0) {
    this.#stop();
    this.#isStale = this.section.closest(".view").hidden;
    if (this.#isStale) return;
    this.value = undefined;
    this.setState("pending");
    for (const dependant of this.#dependants) dependant.refresh();
    if (!this.source || this.source.value) this.#timer = setTimeout(() => this.#run(), delayMs);
    else if (this.source.#state !== "pending") this.#report(WAITING);
  }

  wake() {
    if (this.#isStale || this.#state === "failed") this.refresh();
  }

  /** Takes its errors off the market, which the other views share. */
  sleep() {
    this.#stop();
    clearErrors(this);
    this.#isStale ||= this.#state !== "current";
  }

  setState(state) {
    this.#state = this.section.dataset.state = state;
    find(".status", this.section).textContent = this.status[state];
    for (const results of this.section.querySelectorAll(".results")) {
      results.setAttribute("aria-busy", state === "pending");
    }
    this.offerDownload?.(null);
  }

  #stop() {
    clearTimeout(this.#timer);
    this.#latest.abort();
    this.#latest = new AbortController();
  }

  async #run() {
    const call = new Call(this.#latest.signal, this.showRequests);
    try {
      const outcome = await this.run(call, this.source?.value);
      if (call.signal.aborted) return;
      this.#report(outcome, call);
      if (["current", "partial"].includes(this.#state)) this.offerDownload?.(call.latest);
    } catch (error) {
      if (call.signal.aborted) return;
      const errors = error instanceof InputError ? error.errors : [{ detail: error.message }];
      this.#report({ state: "failed", errors }, call);
      if (error instanceof ServiceError) this.#offerRetry(error.retryAfterSeconds);
      else if (!(error instanceof InputError)) throw error;
    }
  }

  /** A service that is starting or busy says when to come back. */
  #offerRetry(afterSeconds) {
    if (afterSeconds) this.#timer = setTimeout(() => this.refresh(), 1000 * afterSeconds);
    this.notes.firstChild.append(button("Try again", () => this.refresh()));
  }

  #report({ state = "current", errors = [], warnings = [], hint, value }, call) {
    const inPageWords = wordingFor(call?.allControls ?? new Map());
    clearErrors(this);
    const alerts = new Set();
    for (const error of errors) {
      const { control } = error;
      if (control) markError(this, control, inPageWords(error));
      if (!control) alerts.add(inPageWords(error));
      else if (!this.section.contains(control)) alerts.add(waitingFor(control));
    }
    this.#warnings = new Set(warnings.map(inPageWords));
    const fresh = [...this.#warnings].filter((text) => !this.source?.#warnings.has(text));
    this.notes.replaceChildren(
      ...[...alerts].map((text) => html("p", { class: "alert" }, text)),
      ...fresh.map((text) => html("p", { class: "warning" }, text)),
      ...(hint ? [html("p", { class: "hint" }, hint)] : []),
    );
    this.showRequests(call?.requests ?? []);
    this.value = value;
    this.setState(state);
    for (const dependant of this.#dependants) dependant.refresh();
  }
}

function waitingFor(control) {
  const title = find("h2", control.closest("section")).firstChild.textContent.trim();
  return `See “${labelOf(control)}” under ${title}.`;
}

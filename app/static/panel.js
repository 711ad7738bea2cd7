// A panel's life: an edit makes its figures stale, and only the newest reply makes them current.

import { post, Refusal } from "./api.js";
import { curlBox } from "./curl.js";
import { find, html } from "./dom.js";
import { clearFaults, controlAt, markFault } from "./faults.js";
import { read, Unreadable } from "./request.js";

const TYPING_PAUSE_MS = 200;
const STATUS = {
  pending: "Pricing…",
  current: "Priced",
  partial: "Partly priced",
  failed: "Not priced",
};

/** Shows what is marked data-when="name=value" only while that control has that value. */
function showWhatApplies(form) {
  for (const part of form.querySelectorAll("[data-when]")) {
    const [name, value] = part.dataset.when.split("=");
    part.hidden = form.elements[name].value !== value;
  }
}

export class Panel {
  #timer;
  #latest = new AbortController();

  /**
   * `draft()` gives the request's body (see request.js). `show(answer, body)` draws the answer and
   * returns its `warnings`; if only a part succeeded, also the `state` and the parts' `errors`.
   */
  constructor(section, { route, draft, show, encode = (body) => body, status = STATUS }) {
    Object.assign(this, { section, route, draft, show, encode, status });
    this.form = find("form.terms", section);
    this.notes = find(".outputs .notes", section);
    this.showRequest = curlBox(section);
    this.follow(this.form);
    this.form.addEventListener("submit", (event) => event.preventDefault());
  }

  /** Prices again whenever `form` is edited. */
  follow(form) {
    form.addEventListener("input", () => this.refresh(TYPING_PAUSE_MS));
  }

  refresh(delayMs = 0) {
    clearTimeout(this.#timer);
    this.#latest.abort();
    const { signal } = (this.#latest = new AbortController());
    showWhatApplies(this.form);
    this.#setState("pending");
    try {
      const { body, controls } = read(this.draft());
      const request = { route: this.route, body: this.encode(body) };
      this.showRequest(request);
      this.#timer = setTimeout(() => this.#send(request, controls, signal), delayMs);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      this.showRequest(null);
      this.#report("failed", [{ control: error.control, detail: error.message }]);
    }
  }

  async #send(request, controls, signal) {
    const located = (errors) =>
      errors.map(({ pointer, detail }) => ({ control: controlAt(pointer, controls), detail }));
    try {
      const answer = await post(request, signal);
      if (signal.aborted) return;
      const { warnings, errors = [], state = "current" } = this.show(answer, request.body);
      this.#report(state, located(errors), warnings);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Refusal)) throw error;
      this.#report("failed", error.errors.length ? located(error.errors) : [{ detail: error.message }]);
      if (!error.errors.length) this.#offerRetry(error.retryAfterSeconds);
    }
  }

  /** A service that is starting or busy says when to come back. */
  #offerRetry(afterSeconds) {
    if (afterSeconds) this.#timer = setTimeout(() => this.refresh(), 1000 * afterSeconds);
    const button = html("button", { type: "button" }, "Try again");
    button.addEventListener("click", () => this.refresh());
    this.notes.firstChild.append(button);
  }

  #report(state, faults, warnings = []) {
    clearFaults(this.form);
    const alerts = new Set();
    for (const { control, detail } of faults) {
      if (this.form.contains(control ?? null)) markFault(control, detail);
      else alerts.add(control ? `In the credit curve: ${detail}` : detail);
    }
    const cautions = new Set(warnings.map((warning) => warning.detail));
    this.notes.replaceChildren(
      ...[...alerts].map((text) => html("p", { class: "alert" }, text)),
      ...[...cautions].map((text) => html("p", { class: "warning" }, text)),
    );
    this.#setState(state);
  }

  #setState(state) {
    this.section.dataset.state = state;
    find(".status", this.section).textContent = this.status[state];
    for (const results of this.section.querySelectorAll(".results")) {
      results.setAttribute("aria-busy", state === "pending");
    }
  }
}

// One run of a panel: its requests in order, and the controls that they were read from.

import { controlAt } from "../forms/errors.js";
import { InputError, read } from "../forms/request.js";
import { encode, fetchJson, ServiceError } from "./api.js";

export class Call {
  /** Those made so far. */
  requests = [];
  /** By JSON pointer, for the latest request. */
  #controls = new Map();
  /** By JSON pointer, for them all. */
  allControls = new Map();

  /** Once `signal` is aborted, no answer is handed on, so a late one cannot replace a newer. */
  constructor(signal, onRequest) {
    Object.assign(this, { signal, onRequest });
  }

  get latest() {
    return this.requests.at(-1);
  }

  /** See request.js for what a draft is. */
  post(route, draft) {
    const { body, controls } = read(draft);
    return this.#send({ route, body: encode(body) }, controls);
  }

  /** `controls` are by the names of the route's parameters. */
  get(route, controls) {
    return this.#send({ route }, read(controls).controls);
  }

  /** For a request that no figure on the page comes from. */
  forgetLatest() {
    this.requests.pop();
  }

  /** Gives each of the latest answer's errors the control that it points to, if there is one. */
  locate(errors) {
    // In a form, the service's pointers into the part `request` leave out that part's name.
    const controlOf = ({ pointer }) =>
      this.#controls.get(`/request${pointer}`) ?? controlAt(pointer, this.#controls);
    return errors.map((error) => ({ ...error, control: controlOf(error) }));
  }

  async #send(request, controls) {
    this.signal.throwIfAborted();
    this.#controls = controls;
    for (const [pointer, control] of controls) this.allControls.set(pointer, control);
    this.requests.push(request);
    this.onRequest(this.requests);
    try {
      const answer = await fetchJson(request, this.signal);
      this.signal.throwIfAborted();
      return answer;
    } catch (error) {
      if (!(error instanceof ServiceError && error.errors.length)) throw error;
      throw new InputError(...this.locate(error.errors));
    }
  }
}

// One text that lasts as long as the tab. A browser may forbid storage, which is no error here.

import { urlOf } from "./api.js";

export class TabStore {
  #key;

  /** Services under different path prefixes share an origin, and so its storage. */
  constructor(name) {
    this.#key = urlOf(name);
  }

  /** Null if there is none. */
  read() {
    try {
      return sessionStorage.getItem(this.#key);
    } catch {
      return null;
    }
  }

  /** Returns "done", "full" or "unavailable". With null, it only removes the old text. */
  write(text) {
    try {
      // A refused write would leave the old text in place.
      sessionStorage.removeItem(this.#key);
      if (text !== null) sessionStorage.setItem(this.#key, text);
      return "done";
    } catch (error) {
      return error.name === "QuotaExceededError" ? "full" : "unavailable";
    }
  }
}

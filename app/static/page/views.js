// The page's views, of which one shows at a time and takes the files that are dropped.

import { find } from "./dom.js";

export class Views {
  #views;
  current;

  /** By the id of its element, each view's `panels` and `takeFiles(files, target)`. */
  constructor(views) {
    this.#views = views;
    this.names = Object.keys(views);
    // The whole page is the target: a near miss would make the browser leave it for the file.
    for (const type of ["dragover", "dragleave", "drop"]) {
      document.addEventListener(type, (event) => this.#drag(event));
    }
  }

  show(name) {
    if (name === this.current) return;
    for (const panel of this.#views[this.current]?.panels ?? []) panel.sleep();
    this.current = name;
    for (const each of this.names) {
      find(`#${each}`).hidden = each !== name;
      find(`[data-view=${each}]`).ariaCurrent = each === name ? "page" : null;
    }
    document.title = `${find(`[data-view=${name}]`).textContent} · CDS Pricer`;
    this.retry();
  }

  /** Prices whatever is stale or has failed. */
  retry() {
    for (const panel of this.#views[this.current].panels) panel.wake();
  }

  #drag(event) {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover");
    const files = [...event.dataTransfer.files];
    if (event.type === "drop" && files.length)
      this.#views[this.current].takeFiles(files, event.target);
  }
}

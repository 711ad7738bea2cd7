// A button that saves a request's answer as the service's own CSV.

import { fetchCsv, ServiceError } from "./api.js";
import { button, find, html } from "./dom.js";

const TIME_TO_SAVE_MS = 60_000;

function save(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), TIME_TO_SAVE_MS);
}

/** Adds it to a panel. Returns a function that gives it a request, or with null disables it. */
export function downloadButton(section, fileName) {
  let request = null;

  async function download() {
    control.disabled = true;
    try {
      save(await fetchCsv(request), fileName);
    } catch (error) {
      if (!(error instanceof ServiceError)) throw error;
      find(".notes", section).prepend(html("p", { class: "alert" }, `Not saved. ${error.message}`));
    } finally {
      control.disabled = !request;
    }
  }

  const control = button("Download CSV", download, { disabled: "" });
  find(".actions", section).append(control);
  return (latest) => {
    request = latest;
    control.disabled = !request;
  };
}

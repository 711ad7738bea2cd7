// A button that copies text.

import { button, html } from "./dom.js";

const CONFIRMATION_MS = 2000;

async function copy(text, beside) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Browsers keep the clipboard API from pages on plain HTTP, as a desk's server often is.
    const box = html("textarea", { class: "unseen" }, text);
    beside.after(box);
    box.select();
    const isCopied = document.execCommand("copy");
    box.remove();
    beside.focus();
    return isCopied;
  }
}

export function copyButton(label, getText) {
  async function press() {
    control.textContent = (await copy(getText(), control)) ? "Copied" : "Not copied";
    setTimeout(() => (control.textContent = label), CONFIRMATION_MS);
  }
  const control = button(label, press, { "aria-live": "polite" });
  return control;
}

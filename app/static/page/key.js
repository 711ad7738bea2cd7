// The form that asks for an API key, once the service has refused a request for want of one.

import { hasKey, service, useKey } from "./api.js";
import { find } from "./dom.js";

export function askForKeyWhenNeeded(onKey) {
  const form = find("#key");
  const { key } = form.elements;

  service.addEventListener("unauthorized", () => {
    if (!form.hidden) return;
    form.hidden = false;
    find("p", form).textContent = hasKey()
      ? "The service did not accept that key."
      : "This service needs an API key. The page forgets it when you leave.";
    key.focus();
  });

  form.addEventListener("submit", () => {
    useKey(key.value);
    form.reset();
    form.hidden = true;
    find("#market input").focus();
    onKey();
  });
}

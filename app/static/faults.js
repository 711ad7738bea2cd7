// Puts each of the service's errors beside the control that its JSON pointer names.

import { html } from "./dom.js";

let messages = 0;

const groupOf = (control) => control.closest(".row") ?? control.closest(".field");

/** A pointer may name a whole quote or model, or a field of one that has no control. */
export function controlAt(pointer, controls) {
  if (controls.has(pointer)) return controls.get(pointer);
  const inside = [...controls].filter(([at]) => at.startsWith(`${pointer}/`)).map(([, each]) => each);
  if (!inside.length) return pointer ? controlAt(pointer.replace(/\/?[^/]*$/, ""), controls) : null;
  if (new Set(inside.map(groupOf)).size > 1) return null;
  return inside.find((control) => "main" in control.dataset) ?? inside[0];
}

/** A ladder repeats one fault at every strike, so a control keeps only its first. */
export function markFault(control, detail) {
  if (control.hasAttribute("aria-invalid")) return;
  const id = `fault-${++messages}`;
  control.setAttribute("aria-invalid", "true");
  control.setAttribute("aria-describedby", id);
  const message = html("p", { id, class: "fault", role: "alert" }, detail);
  const field = control.closest(".field");
  if (field) field.after(message);
  else groupOf(control).append(message);
}

export function clearFaults(form) {
  for (const message of form.querySelectorAll(".fault")) message.remove();
  for (const control of form.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}

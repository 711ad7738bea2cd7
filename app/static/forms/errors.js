// Puts each of the service's errors beside the control that its JSON pointer names.

import { html } from "../page/dom.js";

let messages = 0;
/** By control: its message, and the owners, such as panels, that have an error there. */
const marks = new Map();

const groupOf = (control) => control.closest(".row") ?? control.closest(".field");

/** A pointer may name a whole quote or model, or a field of one that has no control. */
export function controlAt(pointer, controls) {
  if (controls.has(pointer)) return controls.get(pointer);
  const inside = [...controls]
    .filter(([at]) => at.startsWith(`${pointer}/`))
    .map(([, each]) => each);
  if (!inside.length) return pointer ? controlAt(pointer.replace(/\/?[^/]*$/, ""), controls) : null;
  if (new Set(inside.map(groupOf)).size > 1) return null;
  return inside.find((control) => "main" in control.dataset) ?? inside[0];
}

function newMark(control) {
  const message = html("p", { id: `error-${++messages}`, class: "error", role: "alert" });
  control.setAttribute("aria-invalid", "true");
  control.setAttribute("aria-describedby", message.id);
  const field = control.closest(".field");
  if (field) field.after(message);
  else groupOf(control).append(message);
  control.closest("details")?.setAttribute("open", "");
  return { message, owners: new Set() };
}

/** A ladder repeats one error at every strike, so a control keeps only an owner's first. */
export function markError(owner, control, detail) {
  if (!marks.has(control)) marks.set(control, newMark(control));
  const { message, owners } = marks.get(control);
  if (!owners.has(owner)) message.textContent = detail;
  owners.add(owner);
}

export function clearErrors(owner) {
  for (const [control, { message, owners }] of marks) {
    owners.delete(owner);
    if (owners.size) continue;
    marks.delete(control);
    message.remove();
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}

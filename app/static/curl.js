// A request as a curl command for a POSIX shell, with a button that copies it.

import { hasKey, urlOf } from "./api.js";
import { html } from "./dom.js";

const WIDEST_LINE = 90;

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** JSON with one quote or trade to a line. */
function layOut(value, indent = "") {
  const flat = JSON.stringify(value);
  if (flat.length <= WIDEST_LINE || typeof value !== "object") return flat;
  const inner = `${indent}  `;
  const member = ([name, each]) => `${JSON.stringify(name)}: ${layOut(each, inner)}`;
  const [open, lines, close] = Array.isArray(value)
    ? ["[", value.map((each) => JSON.stringify(each)), "]"]
    : ["{", Object.entries(value).map(member), "}"];
  return `${open}\n${inner}${lines.join(`,\n${inner}`)}\n${indent}${close}`;
}

function formPart([name, value]) {
  if (!(value instanceof File)) return `--form-string ${quoted(`${name}=${value}`)}`;
  // curl has quoting of its own, without which a comma or semicolon would end the file's name.
  return `--form ${quoted(`${name}=@"${value.name.replace(/["\\]/g, "\\$&")}"`)}`;
}

function command({ route, body }) {
  const content =
    body instanceof FormData
      ? [...body].map(formPart)
      : ["-H 'Content-Type: application/json'", `-d ${quoted(layOut(body))}`];
  const key = hasKey() ? ['-H "X-API-Key: $PRICER_API_KEY"'] : [];
  return [`curl -sS ${quoted(urlOf(route))}`, ...key, ...content].join(" \\\n  ");
}

async function copy(code, details) {
  try {
    await navigator.clipboard.writeText(code.textContent);
    return true;
  } catch {
    // Browsers keep the clipboard API from pages on plain HTTP, as a desk's server often is.
    details.open = true;
    getSelection().selectAllChildren(code);
    return document.execCommand("copy");
  }
}

/** Adds the box to `parent`. Returns a function that shows a request in it, or hides it. */
export function curlBox(parent) {
  const code = html("pre", { tabindex: 0 });
  const route = html("code");
  const details = html("details", {}, html("summary", {}, "Request ", route), code);
  const button = html("button", { type: "button", "aria-live": "polite" });
  const box = html("div", { class: "request", hidden: "" }, details, button);
  parent.append(box);
  button.addEventListener("click", async () => {
    button.textContent = (await copy(code, details)) ? "Copied" : "Press Ctrl+C";
  });

  return (request) => {
    box.hidden = !request;
    if (!request) return;
    route.textContent = `POST /${request.route}`;
    code.textContent = command(request);
    button.textContent = "Copy curl";
  };
}

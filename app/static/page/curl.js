// A panel's requests as curl commands for a POSIX shell.

import { hasKey, urlOf } from "./api.js";
import { copyButton } from "./copy.js";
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

function content(body) {
  if (!body) return [];
  if (body instanceof FormData) return [...body].map(formPart);
  return ["-H 'Content-Type: application/json'", `-d ${quoted(layOut(body))}`];
}

function command({ route, body }) {
  const key = hasKey() ? ['-H "X-API-Key: $PRICER_API_KEY"'] : [];
  return [`curl -sS ${quoted(urlOf(route))}`, ...key, ...content(body)].join(" \\\n  ");
}

function curlBox(request) {
  const code = html("pre", { tabindex: 0 });
  const route = html("code", {}, `${request.body ? "POST" : "GET"} /${request.route}`);
  const details = html("details", {}, html("summary", {}, "Request ", route), code);
  // Written only when asked for, since a book's request can be megabytes long.
  details.addEventListener("toggle", () => (code.textContent ||= command(request)));
  return html(
    "div",
    { class: "request" },
    details,
    copyButton("Copy curl", () => command(request)),
  );
}

/** Adds a place for them to `parent`. Returns a function that shows a list of requests there. */
export function curlBoxes(parent) {
  const holder = html("div", { class: "requests" });
  const opened = new Set();
  parent.append(holder);
  return (requests) => {
    holder.querySelectorAll("details").forEach(({ open }, i) => opened[open ? "add" : "delete"](i));
    holder.replaceChildren(...requests.map(curlBox));
    holder.querySelectorAll("details").forEach((details, i) => (details.open = opened.has(i)));
  };
}

// Talks to the service. A request is {route, body}; a body is JSON, or FormData for a file.

// Relative to this file, so that the page works under any path prefix.
const ROOT = new URL("..", import.meta.url);

let key = "";

/** Announces "unauthorized" when the service wants a key. */
export const service = new EventTarget();

export const urlOf = (route) => new URL(route, ROOT).href;
export const hasKey = () => key !== "";

/** The key lives in this variable only: not in storage, a URL or the page. */
export function useKey(value) {
  key = value.trim();
}

/** A problem document from the service, or one made up for a reply that never came. */
export class Refusal extends Error {
  constructor({ detail, errors = [] }, retryAfterSeconds = 0) {
    super(detail);
    Object.assign(this, { errors, retryAfterSeconds });
  }
}

export async function post({ route, body }, signal) {
  const isJson = !(body instanceof FormData);
  const headers = {
    ...(isJson && { "Content-Type": "application/json" }),
    ...(key && { "X-API-Key": key }),
  };
  const sent = { method: "POST", headers, body: isJson ? JSON.stringify(body) : body, signal };
  const reply = await fetch(urlOf(route), sent).catch(() => {
    throw new Refusal({ detail: "The service cannot be reached." });
  });
  const answer = await reply.json().catch(() => null);
  if (reply.ok && answer) return answer;
  if (reply.status === 401) {
    service.dispatchEvent(new Event("unauthorized"));
    throw new Refusal({ detail: "Enter an API key at the top of the page." });
  }
  // A proxy in front of the service may answer with something that is no problem document.
  const fallback = { detail: `The service gave no usable answer (HTTP ${reply.status}).` };
  throw new Refusal(answer?.detail ? answer : fallback, Number(reply.headers.get("Retry-After")));
}

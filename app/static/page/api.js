// Talks to the service. A request is {route, body}: JSON, FormData with files, or no body for a GET.

// Relative to this file, so that the page works under any path prefix.
const ROOT = new URL("../..", import.meta.url);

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
export class ServiceError extends Error {
  constructor({ detail, errors = [] }, retryAfterSeconds = 0) {
    super(detail);
    Object.assign(this, { errors, retryAfterSeconds });
  }
}

/** A body that holds a file goes as a form, in which an object is JSON text. */
export function encode(body) {
  const isFiles = (value) => [value].flat().some((each) => each instanceof File);
  if (!Object.values(body).some(isFiles)) return body;
  const form = new FormData();
  for (const [name, value] of Object.entries(body)) {
    if (isFiles(value)) for (const file of [value].flat()) form.append(name, file);
    else form.append(name, typeof value === "object" ? JSON.stringify(value) : value);
  }
  return form;
}

async function send(request, accept, signal) {
  const { route, body } = request;
  const keySent = key;
  const isJson = body && !(body instanceof FormData);
  const headers = {
    Accept: accept,
    ...(isJson && { "Content-Type": "application/json" }),
    ...(key && { "X-API-Key": key }),
  };
  const method = body ? "POST" : "GET";
  const sent = { method, headers, body: isJson ? JSON.stringify(body) : body, signal };
  const reply = await fetch(urlOf(route), sent).catch(() => {
    throw new ServiceError({ detail: "The service cannot be reached." });
  });
  if (reply.ok) return reply;
  if (reply.status === 401) {
    // A late refusal says nothing about a key that was entered since.
    if (key !== keySent) return send(request, accept, signal);
    service.dispatchEvent(new Event("unauthorized"));
    throw new ServiceError({ detail: "Enter an API key at the top of the page." });
  }
  const problem = await reply.json().catch(() => null);
  throw problem?.detail ? new ServiceError(problem, retryAfter(reply)) : unusable(reply);
}

const retryAfter = (reply) => Number(reply.headers.get("Retry-After"));

/** A proxy in front of the service may answer with something that is no problem document. */
function unusable(reply) {
  const detail = `The service gave no usable answer (HTTP ${reply.status}).`;
  return new ServiceError({ detail }, retryAfter(reply));
}

export async function fetchJson(request, signal) {
  const reply = await send(request, "application/json", signal);
  return reply.json().catch(() => Promise.reject(unusable(reply)));
}

export async function fetchCsv(request, signal) {
  const reply = await send(request, "text/csv", signal);
  return reply.blob().catch(() => Promise.reject(unusable(reply)));
}

/** One of the page's own static files. */
export async function fetchFile(route, signal) {
  return new File([await fetchCsv({ route }, signal)], route.split("/").at(-1));
}

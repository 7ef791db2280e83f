import { el } from "./dom.js";
import { language, t } from "./words.js";

export const url = (path, query = {}) => `/api/${path}?${new URLSearchParams({ lang: language(), ...query })}`;

async function send(path, query, body) {
  const isFile = body instanceof Blob;
  const headers = { "Content-Type": isFile ? "application/octet-stream" : "application/json" };
  const options = body && { method: "POST", headers, body: isFile ? body : JSON.stringify(body) };
  const response = await fetch(url(path, query), options).catch(() => null);
  if (response?.ok) return response;
  const refusal = await response?.json().catch(() => null);
  throw refusal ?? { problems: [{ message: t(response?.status === 413 ? "tooLarge" : "noServer") }] };
}

export const ask = async (path, query, body) => (await send(path, query, body)).json();

export const fetched = async (path, query, body) => (await send(path, query, body)).blob();

export const upload = async (file) => (await ask("files", {}, file)).key;

// `watch` is told how far a long job is, and returns false to stop waiting for it.
export async function follow(path, query, body, watch) {
  let answer = await ask(path, query, body);
  while (answer.job) {
    if (watch(answer) === false) return null;
    answer = await ask(`jobs/${answer.job}`);
  }
  return answer;
}

function nameOf(response) {
  const header = response.headers.get("Content-Disposition");
  const encoded = /filename\*=UTF-8''([^\s;"]+)$/.exec(header);
  return encoded ? decodeURIComponent(encoded[1]) : /filename="?([^"]*)/.exec(header)[1];
}

// Without a name, the file has the one that the server gives it.
export async function download(path, name = null, query = {}, body = undefined) {
  const response = await send(path, { ...query, save: 1 }, body);
  const address = URL.createObjectURL(await response.blob());
  el("a", { href: address, download: name ?? nameOf(response) }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

export const stem = (name) => name.replace(/\.[^.]*$/, "");

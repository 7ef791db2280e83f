// Files that a design names. The browser keeps a copy of each, since the server forgets them when it stops.
import { fetched, upload } from "./api.js";
import { Draft } from "./store.js";

const STORE = "kuicheck.files.1";
const address = (key) => `/api/files/${key}`;

// Without a copy the file must be dropped again after a restart, and the audit says so.
const inStore = (use) => Promise.resolve().then(() => caches.open(STORE)).then(use).catch(() => null);

export const keep = (key) => inStore(async (store) => store.put(address(key), new Response(await fetched(`files/${key}`))));

export async function attach(file) {
  const key = await upload(file);
  await keep(key);
  return key;
}

export const sendAgain = (key) => inStore(async (store) => upload(await (await store.match(address(key))).blob()));

export function forget(keys) {
  const used = new Set(Draft.all().flatMap((draft) => Object.values(draft.files)));
  return inStore((store) => Promise.all(keys.filter((key) => !used.has(key)).map((key) => store.delete(address(key)))));
}

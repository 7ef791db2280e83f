// Designs live in the browser's storage and are written on every change.
import { announce } from "./dom.js";
import { t } from "./words.js";

const FORMAT = 1;
const PREFIX = "kuicheck.design.";

export class Draft {
  constructor(id, { name, design, files = {}, columns = [], captions = {}, signedFor = {}, borrowed = [], remarks = null, saved = 0 }) {
    Object.assign(this, { id, name, design, files, columns, captions, signedFor, borrowed, remarks, saved });
    this.onChange = () => {};
  }

  static create(opened) {
    const draft = new Draft(crypto.randomUUID(), opened);
    unsaved.set(draft.id, draft);
    draft.save();
    return draft;
  }

  static load(id) {
    if (unsaved.has(id)) return unsaved.get(id);
    try {
      return new Draft(id, JSON.parse(localStorage.getItem(PREFIX + id)));
    } catch {
      return null;
    }
  }

  static all() {
    const ids = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return ids.map((key) => Draft.load(key.slice(PREFIX.length))).filter(Boolean).sort((a, b) => b.saved - a.saved);
  }

  get body() {
    return { name: this.name, design: this.design, files: this.files };
  }

  save() {
    this.saved = Date.now();
    try {
      const { columns, captions, signedFor, borrowed, remarks, saved } = this;
      const stored = { format: FORMAT, ...this.body, columns, captions, signedFor, borrowed, remarks, saved };
      localStorage.setItem(PREFIX + this.id, JSON.stringify(stored));
      unsaved.delete(this.id);
    } catch {
      unsaved.set(this.id, this);
      announce([t("notStored")]);
    }
    this.onChange();
  }

  remove() {
    unsaved.delete(this.id);
    localStorage.removeItem(PREFIX + this.id);
  }

  get(path) {
    return path.reduce((part, key) => (part != null && Object.hasOwn(part, key) ? part[key] : undefined), this.design);
  }

  // An empty entry is left out, since in a load case "" would take the shared value away.
  put(path, value) {
    let part = this.design;
    path.slice(0, -1).forEach((key, depth) => {
      if (typeof key === "number") while (part.length <= key) part.push({});
      else if (!Object.hasOwn(part, key)) part[key] = typeof path[depth + 1] === "number" ? [] : {};
      part = part[key];
    });
    const last = path.at(-1);
    if (value !== "") part[last] = value;
    else if (typeof last === "number") part.splice(last, 1);
    else delete part[last];
  }

  set(path, value) {
    this.put(path, value);
    this.save();
  }

  *entries(value = this.design, path = []) {
    if (typeof value !== "object") return yield [path, value];
    for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
      yield* this.entries(item, [...path, key]);
    }
  }
}

const unsaved = new Map();

export const isStorageOf = (event, draft) => event.key === PREFIX + draft.id;

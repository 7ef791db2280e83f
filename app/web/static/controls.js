// The control for one entry of a draft. `data-path` lets a problem find it.
import { el, select } from "./dom.js";
import { motionPicker } from "./motion.js";
import { t } from "./words.js";

export const pathKey = (path) => JSON.stringify(path);
export const folded = (text) => text.normalize("NFKC").trim().toLowerCase();
const isArithmetic = (text) => /^[-+−‐–ー=×*÷/^\d.,。()\se]*[\d)]$/i.test(text) && /[\d)]\s*[-+−‐–ー×*÷/^]|^=/.test(text);
const isBareNumber = (text) => isArithmetic(text.normalize("NFKC")) || /^[φΦ⌀ø]?\s*[-+−‐–ー]?[\d.,。]+((e|\s*[×x*]\s*10\^?)[-+−]?\d+)?$/i.test(text.normalize("NFKC"));

// A bare number is in the unit shown beside its field, and is stored with that unit.
export function entryOf(field, typed, unit = field.unit) {
  const text = typed.trim();
  const option = field.options?.find((each) => [each.name, ...each.labels].some((word) => word && folded(word) === folded(text)));
  return option?.name ?? (unit && isBareNumber(text) ? `${text} ${unit}` : text);
}

function shown(field, entry) {
  const number = field.unit && entry.endsWith(` ${field.unit}`) && entry.slice(0, -field.unit.length - 1);
  return number && isBareNumber(number) ? number : entry;
}

export function control(draft, field, path, label) {
  const entry = draft.get(path);
  const holder = el("span", { class: "control", "data-path": pathKey(path), "data-name": field.name });
  const common = { "aria-label": label, "data-focus": pathKey(path), id: label ? null : pathKey(path) };
  if (field.kind === "motion") holder.append(...motionPicker(draft, path, common));
  else if (field.options?.length) holder.append(choice(draft, field, path, entry, common));
  else holder.append(...textBox(draft, field, path, entry, common));
  return holder;
}

function choice(draft, field, path, entry, common) {
  const options = [["", ""], ...field.options.map((option) => [option.name, option.label])];
  if (!options.some(([name]) => name === (entry ?? ""))) options.push([entry, entry]);
  const picker = select(options, entry ?? "", { ...common, onchange: (event) => draft.set(path, event.target.value) });
  // The empty option would show the shared value, which this case has taken away.
  if (entry === "" && path[0] === "cases") picker.append(el("option", { selected: true, disabled: true, value: "" }, t("removed")));
  return picker;
}

function textBox(draft, field, path, entry, common) {
  const unit = el("span", { class: "unit" }, field.unit);
  const input = el("input", { ...common, type: field.type ?? "text", autocomplete: "off", spellcheck: "false", class: field.kind });
  const markOwnUnit = () => unit.classList.toggle("overridden", input.value.trim() !== "" && !isBareNumber(input.value.trim()));
  input.value = shown(field, String(entry ?? ""));
  if (entry === "" && path[0] === "cases") input.dataset.removed = t("removed");
  input.addEventListener("input", () => {
    markOwnUnit();
    delete input.dataset.removed;
    draft.set(path, entryOf(field, input.value));
  });
  markOwnUnit();
  return [input, unit];
}

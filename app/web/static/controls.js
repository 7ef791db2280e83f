// The control for one entry of a draft. `data-path` lets a problem find it.
import { upload } from "./api.js";
import { button, chooseFiles, el, select, showFailure } from "./dom.js";
import { t } from "./words.js";

export const pathKey = (path) => JSON.stringify(path);
export const folded = (text) => text.normalize("NFKC").trim().toLowerCase();
const isBareNumber = (text) => /^[φΦ]?[-+−]?[\d.,]+((e|[×x*]10\^?)[-+−]?\d+)?$/i.test(text.normalize("NFKC"));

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
  if (field.kind === "motion") holder.append(...filePicker(draft, path, common));
  else if (field.options?.length) holder.append(choice(draft, field, path, entry ?? "", common));
  else holder.append(...textBox(draft, field, path, entry, common));
  return holder;
}

function choice(draft, field, path, entry, common) {
  const options = [["", ""], ...field.options.map((option) => [option.name, option.label])];
  if (!options.some(([name]) => name === entry)) options.push([entry, entry]);
  return select(options, entry, { ...common, onchange: (event) => draft.set(path, event.target.value) });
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

function filePicker(draft, path, common) {
  const namePath = typeof draft.get(path) === "object" ? [...path, "file"] : path;
  const take = async ([file]) => {
    draft.files[file.name] = await upload(file);
    picker.textContent = file.name;
    draft.set(namePath, file.name);
  };
  const picker = button(draft.get(namePath) || t("chooseFile"), () => chooseFiles((files) => take(files).catch(showFailure), false), common);
  return [picker];
}

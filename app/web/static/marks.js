// What an audit says about the form: its problems, its defaults, and the inputs that apply.
import { pathKey } from "./controls.js";
import { el, problemText, update } from "./dom.js";
import { markGrids } from "./grid_needs.js";
import { t } from "./words.js";

// Returns the problems that belong to no field.
export function markProblems(root, problems) {
  for (const old of root.querySelectorAll(".problem")) old.remove();
  for (const input of root.querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
  return problems.filter((problem, index) => {
    const holder = holderOf(root, problem.path ?? []);
    if (!holder) return true;
    const id = `problem-${index}`;
    const input = holder.matches(".control") && holder.querySelector("[data-focus]");
    if (input) {
      input.setAttribute("aria-invalid", "true");
      input.setAttribute("aria-describedby", id);
    }
    holder.closest("details")?.setAttribute("open", "");
    const inGrid = holder.closest(".grid .scroll");
    const note = el("small", { class: "problem", id }, inGrid && `${input.ariaLabel}: `, problemText(problem));
    if (inGrid) inGrid.after(note);
    else (holder.closest(".field") ?? holder).append(note);
    return false;
  });
}

function holderOf(root, path) {
  for (let length = path.length; length > 0; length--) {
    const key = CSS.escape(pathKey(path.slice(0, length)));
    const holder = root.querySelector(`[data-path="${key}"], [data-covers="${key}"]`);
    if (holder) return holder;
  }
  return null;
}

const missingIn = (cases) => new Set(cases.flatMap((each) => each.checks.flatMap((check) => check.missing)));

// `sound` are the cases of the last audit that no bad entry spoilt, since a spoilt one says that nothing is missing.
// `byCase` are the inputs that the grid of load cases asks for, and the rest of the form therefore does not.
export function markInputs(root, draft, audit, { sound, showAll, byCase }) {
  const relevant = new Set(audit.relevant);
  const missing = missingIn(sound);
  const missingByCase = new Map(sound.map((each) => [each.id, missingIn([each])]));
  const typed = new Set();
  const rows = new Map();
  for (const [name, row] of sound.flatMap((each) => each.checks.flatMap((check) => check.missing_rows))) rows.set(name, (rows.get(name) ?? new Set()).add(row));
  for (const holder of root.querySelectorAll(".control[data-name]")) {
    const { name } = holder.dataset;
    const path = JSON.parse(holder.dataset.path);
    if (draft.get(path) || holder.contains(document.activeElement)) typed.add(name).add(name.split(".")[0]);
    const missingHere = (path[0] === "cases" && missingByCase.get(draft.get(["cases", path[1], "id"]))) || missing;
    const isMissing = missingHere.has(name) && isInMissingRow(draft, holder, path, rows.get(name));
    holder.classList.toggle("needed", isMissing && !draft.get(path) && !holder.dataset.logged);
    showWorked(holder, audit.worked[draft.get(path)]);
    showFallback(holder.querySelector("input, select"), holder.dataset.logged || fallbackOf(draft, audit, name, path));
  }
  for (const part of root.querySelectorAll("[data-name]:not(.control)")) {
    const { name } = part.dataset;
    const applies = relevant.has(name) || missing.has(name) || isUnreadColumn(name, relevant);
    const askedFor = part.closest('[data-grid="cases"]');
    const isElsewhere = byCase.includes(name) && !draft.get(["inputs", name]) && !part.contains(document.activeElement);
    update(part, "hidden", (isElsewhere || (!applies && !typed.has(name))) && !showAll && !askedFor);
    part.classList.toggle("unused", !applies);
    if (part.matches("fieldset")) part.classList.toggle("wanted", missing.has(name));
    update(part, "title", applies ? "" : t("unused"));
  }
  for (const part of root.querySelectorAll("[data-optional]")) update(part, "hidden", !part.querySelector(".field:not([hidden])"));
  markGrids(root);
  for (const number of root.querySelectorAll("[data-row]")) update(number, "textContent", String(rowNumber(draft, JSON.parse(number.dataset.row)) ?? "–"));
  for (const subject of root.querySelectorAll("[data-check]")) {
    const check = audit.cases[0].checks.find((each) => each.name === subject.dataset.check);
    if (check) update(subject, "textContent", check.label);
  }
}

function isInMissingRow(draft, holder, path, rows) {
  const line = holder.closest("tr");
  if (!rows || !line) return true;
  return rows.has(path[0] === "boring" ? line.sectionRowIndex + 1 : rowNumber(draft, path.slice(0, -1)));
}

// An optional table's columns count only once it has rows, and it cannot get a row without them.
function isUnreadColumn(name, relevant) {
  const [table, column] = name.split(".");
  return Boolean(column) && relevant.has(table) && ![...relevant].some((each) => each.startsWith(`${table}.`));
}

function showWorked(holder, result) {
  holder.querySelector(".worked")?.remove();
  if (result && holder.querySelector("input.number:not([aria-invalid])")) holder.append(el("span", { class: "worked" }, `= ${result}`));
}

// Results count only the rows that hold something.
function rowNumber(draft, path) {
  const holds = (row) => Object.values(row ?? {}).some((entry) => entry !== "");
  return holds(draft.get(path)) ? draft.get(path.slice(0, -1)).slice(0, path.at(-1) + 1).filter(holds).length : null;
}

// What counts where a field is left empty.
function fallbackOf(draft, audit, name, path) {
  const [top, index, key] = path;
  const ownCase = top === "cases" && audit.cases.find(({ id }) => id === draft.get(["cases", index, "id"]));
  if (ownCase && path.length === 3 && draft.get(["inputs", key])) return String(draft.get(["inputs", key]));
  if (top === "inputs" && draft.design.cases?.length && draft.design.cases.every((each) => each[index])) return t("byCase");
  if (top === "inputs" && audit.by_case.includes(index)) return t("byCase");
  if (top === "inputs" && audit.logged?.inputs[index]) return `${t("fromLog")} ${audit.logged.inputs[index]}`;
  if (path.includes("reported")) return "";
  if (top === "boring") return "";
  const step = name.includes(".") ? `${name}[${rowNumber(draft, path.slice(0, -1))}]` : name;
  const found = new Set((ownCase ? [ownCase] : audit.cases).map((each) => each.defaults[step]));
  return found.size === 1 && !found.has(undefined) ? `${t("default")} ${[...found][0]}` : "";
}

function showFallback(input, text) {
  if (input?.tagName === "INPUT") update(input, "placeholder", input.dataset.removed ?? text);
  else if (input) update(input.options[0], "textContent", text && `(${[...input.options].find(({ value }) => value === text)?.textContent ?? text})`);
}

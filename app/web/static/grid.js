// A grid of rows: a child table such as the layers, or the load cases.
import { control, pathKey } from "./controls.js";
import { announce, button, el, fill, focusOn, keepingFocus, symbol } from "./dom.js";
import { cellsOf, paste } from "./paste.js";
import { t } from "./words.js";

// `columns()` gives the fields shown; `all` are those that a pasted heading may name.
// `pasted(before)` may amend a paste, and returns what to say of that.
export function grid(draft, path, { label, columns, all, newRow = () => ({}), tools, redrawn, pasted }) {
  const root = el("div", { class: "grid", "data-grid": path.at(-1), onpaste, onkeydown });
  const count = () => draft.get(path)?.length ?? 0;
  const captions = () => (path.length === 1 && draft.captions[path[0]]) || [];
  const cellId = (row, field) => pathKey([...path, row, field.key]);

  function draw() {
    const fields = columns();
    const heading = (field) =>
      el("th", { scope: "col", "data-name": field.name, title: field.hint }, field.label, " ", symbol(field.symbol), field.unit && el("span", { class: "unit" }, ` [${field.unit}]`));
    const line = (_, row) =>
      el("tr", {},
        el("th", { scope: "row" }, captions()[row] ?? el("span", { "data-row": pathKey([...path, row]) }, row + 1)),
        fields.map((field) => el("td", { "data-name": field.name }, control(draft, field, [...path, row, field.key], `${field.label} (${row + 1})`))),
        el("td", {}, row < count() && button("×", () => removeRow(row), { class: "quiet", "aria-label": `${t("removeRow")} ${row + 1}` })));
    const table = el("table", { "aria-label": label },
      el("thead", {}, el("tr", {}, el("td"), fields.map(heading), el("td"))),
      el("tbody", {}, Array.from({ length: Math.max(count(), 1) }, line)));
    const add = button(t("addRow"), addRow, { "data-focus": pathKey([...path, "add"]) });
    keepingFocus(root, () =>
      fill(root, el("div", { class: "scroll" }, table), el("p", { class: "tools" }, add, tools?.(changed), el("span", { class: "hint" }, t("pasteHint")))));
  }

  function changed() {
    draw();
    draft.save();
    redrawn();
  }

  function addRow() {
    if (!count()) draft.put([...path, 0], newRow());
    draft.put([...path, count()], newRow());
    changed();
    columns().some((field) => focusOn(cellId(count() - 1, field)));
  }

  function removeRow(row) {
    const typed = Object.keys(draft.get([...path, row])).length > 0;
    if (typed && !confirm(`${t("removeRow")} ${row + 1}?`)) return;
    draft.put([...path, row], "");
    captions().splice(row, 1);
    changed();
    focusOn(pathKey([...path, "add"]));
  }

  function position() {
    const cell = document.activeElement.closest("tbody td");
    return cell && root.contains(cell) && { row: cell.parentElement.sectionRowIndex, column: cell.cellIndex - 1, cells: [...cell.parentElement.cells].slice(1) };
  }

  function onpaste(event) {
    const text = event.clipboardData.getData("text/plain");
    const at = position();
    const rows = cellsOf(text);
    if (!at || !rows.length || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const visible = columns().filter((_, index) => index >= at.column && !at.cells[index].hidden);
    const before = structuredClone(draft.get(path) ?? []);
    const { skipped, captions: labels, below } = paste(draft, path, rows, { row: at.row, visible, all, newRow });
    const overwrote = [...draft.entries(before, path)].some(([place, text]) => draft.get(place) !== text);
    if (columns()[0] === visible[0]) captions().length = 0;
    const lines = [pasted?.(before), skipped.length && t("notPasted") + skipped.join(", "), ...labels.map((text) => t("readAsHeading") + text), below && t("rowsKept") + below];
    announce([...lines, overwrote && undoer(before)].filter(Boolean), skipped.length ? "error" : "info");
    changed();
  }

  function undoer(before) {
    const after = JSON.stringify(draft.get(path));
    const undo = () => {
      if (JSON.stringify(draft.get(path)) !== after && !confirm(t("undoLater"))) return;
      draft.put(path, before);
      announce([]);
      changed();
    };
    return [t("overwritten"), " ", button(t("undo"), undo, { class: "link" })];
  }

  function onkeydown(event) {
    const at = position();
    const arrow = event.target.tagName === "INPUT" && { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const step = arrow || (event.key === "Enter" && event.target.tagName === "INPUT" && (event.shiftKey ? -1 : 1));
    if (!at || !step || event.isComposing) return;
    event.preventDefault();
    focusOn(cellId(at.row + step, columns()[at.column]), root);
  }

  draw();
  return root;
}

// The layers and tests that a design takes from its boring log, shown in place of the empty grids.
import { button, el, symbol } from "./dom.js";
import { t } from "./words.js";

export function showLogged(root, draft, form, logged, redraw) {
  for (const shown of root.querySelectorAll(".logged")) shown.remove();
  for (const grid of root.querySelectorAll(".grid[hidden]")) grid.hidden = false;
  const copy = () => {
    for (const [name, rows] of Object.entries(logged.tables)) draft.put([name], rows);
    for (const [name, text] of Object.entries(logged.inputs)) draft.put(["inputs", name], text);
    draft.set(["boring"], "");
    redraw();
  };
  for (const table of form.tables) {
    const rows = logged?.tables?.[table.name];
    if (!rows) continue;
    const fields = table.fields.filter(({ key }) => rows.some((row) => row[key]));
    const shown = (field, entry) => field.options.find(({ name }) => name === entry)?.label ?? entry;
    const line = (row, index) => el("tr", {}, el("th", { scope: "row" }, index + 1), fields.map((field) => el("td", {}, shown(field, row[field.key]))));
    const grid = root.querySelector(`[data-grid="${CSS.escape(table.name)}"]`);
    grid.hidden = true;
    grid.after(el("div", { class: "logged scroll" },
      el("table", {}, el("tr", {}, el("td"), fields.map((field) => el("th", { scope: "col" }, field.label, " ", symbol(field.symbol)))), rows.map(line)),
      el("p", { class: "tools" }, el("span", { class: "hint" }, `${t("fromLog")} ${draft.get(["boring", "file"])}`), button(t("copyLayers"), copy))));
  }
}

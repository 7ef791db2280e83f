// The layers and tests that a design takes from its boring log, in place of the empty grids.
// What is typed here goes under [boring], so the report still cites the log for the rest.
import { fetched } from "./api.js";
import { sendAgain } from "./attachments.js";
import { openLog } from "./boring.js";
import { control } from "./controls.js";
import { button, el, keepingFocus, showFailure, symbol, update } from "./dom.js";
import { t } from "./words.js";

export function showLogged(view) {
  const { fields: root, draft, form } = view;
  const { logged } = view.audit;
  // An entry that stops the audit must stay in sight to be mended.
  if (!logged || !draft.design.boring) return;
  for (const table of form.tables.filter(({ name }) => logged.tables[name])) {
    const grid = root.querySelector(`[data-grid="${CSS.escape(table.name)}"]`);
    const old = grid.nextElementSibling?.matches(".logged") && grid.nextElementSibling;
    const shape = JSON.stringify([logged.blocks[table.name], logged.identity]);
    if (old?.dataset?.shape !== shape) {
      keepingFocus(root, () => {
        if (old) old.remove();
        grid.hidden = true;
        grid.replaceChildren();
        grid.after(el("div", { class: "logged grid", "data-shape": shape }, drawn(view, table)));
      });
    }
    grid.nextElementSibling.querySelectorAll("tbody tr").forEach((line, row) => {
      line.querySelectorAll(".control").forEach((holder, index) => {
        update(holder.dataset, "logged", logged.tables[table.name][row][table.fields[index].key] ?? "");
        const fixed = holder.querySelector("[readonly]");
        if (fixed) update(fixed, "value", holder.dataset.logged.replace(/ m$/, ""));
      });
    });
  }
}

function drawn(view, table) {
  const { draft } = view;
  const { blocks, fixed, identity } = view.audit.logged;
  const heading = (field) =>
    el("th", { scope: "col", "data-name": field.name, title: field.hint }, field.label, " ", symbol(field.symbol), field.unit && el("span", { class: "unit" }, ` [${fixed.includes(field.name) ? "m" : field.unit}]`));
  const cell = (block, field) => {
    const holder = control(draft, field, ["boring", ...block.path, field.key], `${field.label} (${block.title})`);
    if (fixed.includes(field.name)) holder.querySelector("input").readOnly = true;
    return el("td", { "data-name": field.name }, holder);
  };
  const line = (block) => el("tr", {}, el("th", { scope: "row" }, block.title), table.fields.map((field) => cell(block, field)));
  return [
    el("div", { class: "scroll" },
      el("table", { "aria-label": table.label },
        el("thead", {}, el("tr", {}, el("td"), table.fields.map(heading))),
        el("tbody", {}, blocks[table.name].map(line)))),
    el("p", { class: "tools" },
      el("span", { class: "hint" }, `${t("fromLog")} ${[draft.get(["boring", "file"]), ...identity].join(" / ")}`),
      button(t("changeDepths"), () => changeDepths(view).catch(showFailure)),
      button(t("copyLayers"), () => copy(view))),
  ];
}

async function changeDepths(view) {
  const { boring } = view.draft.design;
  const key = view.draft.files[boring.file];
  await sendAgain(key);
  await openLog(new File([await fetched(`files/${key}`)], boring.file), view, boring);
}

function copy(view) {
  const { draft } = view;
  const { logged } = view.audit;
  // The rows of the last audit would lose what has been typed since.
  if (!logged || view.results.ariaBusy === "true") return;
  for (const [name, rows] of Object.entries(logged.tables)) {
    draft.put([name], rows);
    draft.captions[name] = logged.blocks[name].map(({ title }) => title);
  }
  for (const [name, text] of Object.entries(logged.inputs)) draft.put(["inputs", name], text);
  draft.set(["boring"], "");
  view.draw();
}

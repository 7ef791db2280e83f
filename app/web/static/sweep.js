// Tries other values of a few inputs on the open design, and takes one combination into it.
import { download, follow, url } from "./api.js";
import { badge, button, el, fill, listing, openDialog, progressBar, select, showFailure } from "./dom.js";
import { problemList } from "./results.js";
import { t } from "./words.js";

const MOST_AXES = 3;
const named = (field) => [field.name, field.unit ? `${field.label} [${field.unit}]` : field.label];

class Axis {
  constructor(fields, draft) {
    this.picker = select([["", t("notChosen")], ...fields.map(named)], "", { "aria-label": t("varied"), onchange: () => draw() });
    const values = el("span", { class: "tools" });
    const draw = () => {
      this.field = fields.find(({ name }) => name === this.picker.value);
      const { kind, options = [], key, unit } = this.field ?? {};
      const now = this.field && draft.get(["inputs", key]);
      const number = (word) => el("label", {}, t(word), " ", el("input", { size: 6, required: true, inputmode: "decimal", name: word }));
      const option = ({ name, label }) => el("label", { class: "tick" }, el("input", { type: "checkbox", checked: true, value: name }), label);
      fill(values, kind === "number" ? [["sweepFrom", "sweepTo", "sweepStep"].map(number), unit, now && el("small", {}, `${t("valueNow")} ${now}`)] : options.map(option));
    };
    this.root = el("p", { class: "tools wide" }, this.picker, values);
  }

  get text() {
    const inputs = [...this.root.querySelectorAll("input")];
    const withUnit = ({ value }) => (/^[-+\d.,\s]+$/.test(value.normalize("NFKC")) ? `${value} ${this.field.unit}` : value);
    const values = this.field.kind === "number" ? inputs.map(withUnit).join(":") : inputs.filter((box) => box.checked).map((box) => box.value).join(",");
    return `${this.field.name}=${values}`;
  }
}

export function openSweep(view) {
  const { draft, form, audit } = view;
  const fields = form.clauses.flatMap((clause) => clause.fields).filter(({ kind, name }) => kind !== "motion" && audit.relevant.includes(name));
  const axes = Array.from({ length: MOST_AXES }, () => new Axis(fields, draft));
  const numbers = new Map([...fields, ...form.values].filter(({ kind, rows }) => kind === "number" && !rows).map(named));
  const objective = select([["", t("noObjective")], ...numbers], "", { "aria-label": t("objective") });
  const sense = select([["", t("least")], ["greatest", t("greatest")]], "", { "aria-label": t("objective") });
  const keep = el("input", { type: "checkbox", checked: true });
  const answer = el("div", { role: "status" });
  let job = "";
  const run = async (event) => {
    event.preventDefault();
    const vary = axes.filter((axis) => axis.field).map((axis) => axis.text);
    if (!vary.length) return fill(answer, problemList([{ message: t("chooseVaried") }]));
    const watch = (progress) => ((job = progress.job), fill(answer, progressBar(progress)), dialog.open);
    watch({ job });
    const request = { vary, objective: objective.value, greatest: Boolean(sense.value), keepSignOffs: keep.checked };
    const found = await follow(`audits/${audit.key}/sweeps`, { replaces: job }, request, watch).catch((failure) => failure);
    if (found && !found.cancelled) fill(answer, found.rows ? results(found, take) : problemList(found.problems));
  };
  const take = (inputs) => {
    for (const [name, text] of Object.entries(inputs)) {
      draft.put(["inputs", name], text);
      for (const own of [...(draft.design.cases ?? []), ...Object.values(draft.design.types ?? {})]) delete own[name];
    }
    dialog.close();
    view.draw();
    draft.save();
  };
  const dialog = openDialog(t("sweep"),
    el("form", { onsubmit: run },
      el("p", { class: "hint" }, t("sweepHint")),
      axes.map((axis) => axis.root),
      el("p", { class: "tools wide" }, t("objective"), objective, sense),
      el("p", { class: "tools" }, el("label", { class: "tick" }, keep, t("keepSignOffsInSweep")), el("button", { class: "primary" }, t("runSweep")))),
    answer);
}

function results(found, take) {
  const line = (row) => [[badge(row.verdict), row.picked && " ★"], ...row.shown, row.governing, row.ratio, el("small", {}, row.unpassed), button(t("takeCombination"), () => take(row.inputs))];
  const total = Object.values(found.counts).reduce((sum, count) => sum + count);
  return [
    el("p", { class: "tools" }, Object.entries(found.counts).map(([verdict, count]) => el("span", {}, badge(verdict), ` ${count}`)),
      button(`${t("everyCombination")} (Excel)`, () => download(`sweeps/${found.key}/sweep.xlsx`).catch(showFailure))),
    found.conclusion.map((line, index) => el("p", { class: index && "hint" }, line)),
    problemList(found.problems),
    el("img", { src: url(`sweeps/${found.key}/sweep.svg`), alt: t("sweep"), class: "plot" }),
    listing([t("verdict"), ...found.headings, t("governing"), t("ratio"), "", ""], found.rows.map(line)),
    total > found.rows.length && el("p", { class: "hint" }, `${t("bestListed")}: ${found.rows.length} / ${total}`),
  ];
}

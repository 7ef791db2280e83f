// The form of a checklist, drawn from its description.
import { control, pathKey } from "./controls.js";
import { button, el, fill, focusOn, keepingFocus, select, symbol } from "./dom.js";
import { t } from "./form_words.js";
import { grid } from "./grid.js";
import { MOTION_SETTINGS } from "./motion.js";
import { caseColumns, presetTools, startUsualCases } from "./presets.js";

// Returns what draws the sign-offs alone, which leaves a field that is being typed in as it is.
export function drawForm(root, draft, form, view) {
  const { steps, redrawn } = view;
  const again = () => drawForm(root, draft, form, view);
  const opened = [...root.querySelectorAll("details[open]")].map((details) => details.dataset.id);
  const context = { draft, form, again, ...view };
  const at = ({ step, rank }, content) => ({ step, rank, content });
  const others = el("div");
  keepingFocus(root, () => {
    steps.arrange(form.steps,
      group(t("design"),
        row(draft, { label: t("title"), kind: "wide" }, ["title"]),
        row(draft, { label: t("designDate"), hint: t("dateHint") }, ["date"]),
        coverPart(context)),
      [
        ...form.clauses.map((clause) => at(clause, [clauseGroup(draft, clause), typeGroups(draft, clause)])),
        ...form.tables.map((table) => at(table, tableGroup(context, table, [], table.label))),
        at(form.load_cases, [casesGroup(context), (draft.design.cases ?? []).map((own, index) => ownParts(context, own, index))]),
      ],
      [reportedGroup(context, [], t("reported")), el("div", { id: "sign-offs" }, signOffsGroup(context)), others]);
    others.append(otherGroup(context, root));
    for (const details of root.querySelectorAll("details")) details.open ||= opened.includes(details.dataset.id);
  });
  redrawn();
  return () => fill(root.querySelector("#sign-offs"), signOffsGroup(context));
}

const group = (legend, ...content) => el("fieldset", {}, el("legend", {}, legend), content);

function coverPart({ draft, redrawn }) {
  const { project = {} } = draft.design;
  // Rows under this name are a checklist's own child table.
  if (Array.isArray(project)) return "";
  const columns = ["role", "name"].map((key) => ({ key, label: t(`signer_${key}`), labels: [], kind: "wide" }));
  return el("details", { "data-id": "project", open: Object.keys(project).length > 0 },
    el("summary", {}, t("cover")),
    ["name", "structure", "client", "contractor"].map((key) => row(draft, { label: t(`project_${key}`), kind: "wide" }, ["project", key])),
    el("p", { class: "hint" }, t("signersHint")),
    grid(draft, ["project", "signers"], { label: t("signers"), columns: () => columns, all: columns, redrawn }));
}

function row(draft, field, path, ...after) {
  const hint = [field.bounds, field.hint].filter(Boolean).join(" · ");
  return el("div", { class: "field", "data-name": field.name },
    el("label", { for: pathKey(path), title: field.name }, field.label, " ", symbol(field.symbol), field.clause && [" ", el("small", { class: "clause", title: field.clause.title }, field.clause.id)]),
    el("span", { class: "entry" }, control(draft, field, path), after),
    field.hint && el("small", { class: "hint" }, hint));
}

function clauseGroup(draft, clause) {
  const rows = (supplied) => clause.fields.filter((field) => field.supplied === supplied).map((field) => row(draft, field, ["inputs", field.key]));
  const open = clause.fields.some((field) => field.supplied && draft.get(["inputs", field.key]));
  const supplied = rows(true).length > 0 && el("details", { open, "data-id": clause.id + clause.title + clause.rank, "data-optional": true }, el("summary", {}, t("supplied")), rows(true));
  const fieldset = group([el("span", { class: "clause" }, clause.id), " ", clause.title], rows(false), supplied);
  fieldset.dataset.optional = "";
  return fieldset;
}

// What the design's named types give among these fields.
function typeGroups(draft, clause) {
  const { types = {} } = draft.design;
  // Rows under this name are a checklist's own child table.
  return (Array.isArray(types) ? [] : Object.keys(types)).map((name) => {
    const given = clause.fields.filter((field) => typeof draft.get(["types", name, field.key]) === "string");
    return given.length > 0 && group(`${clause.title}: ${t("type")} ${name}`, given.map((field) => row(draft, field, ["types", name, field.key])));
  });
}

// Columns that a grid shows only once they are asked for or hold something.
function optionalColumns({ draft }, path, fields, usual = []) {
  const id = (field) => `${path.at(-1)}:${field.key}`;
  const isShown = (field) => usual.includes(field.key) || draft.columns.includes(id(field)) || draft.get(path)?.some((row) => Object.hasOwn(row, field.key));
  const tools = (changed) => {
    const rest = fields.filter((field) => !isShown(field));
    const picker = select(rest.map((field) => [id(field), field.label]), rest[0] && id(rest[0]), { "aria-label": t("column") });
    const add = () => {
      draft.columns.push(picker.value);
      changed();
    };
    return rest.length > 0 && [picker, button(t("addColumn"), add, { "data-focus": pathKey([...path, "column"]) })];
  };
  const order = (field) => (usual.includes(field.key) ? usual.indexOf(field.key) : usual.length);
  return { shown: () => fields.filter(isShown).sort((a, b) => order(a) - order(b)), tools };
}

function tableGroup(context, table, base, legend) {
  const path = [...base, table.name];
  const { shown, tools } = optionalColumns(context, path, table.fields.filter((field) => field.supplied));
  const columns = () => [...table.fields.filter((field) => !field.supplied), ...shown()];
  const withLog = (changed) => [table.layered && !base.length && button(t("fromLogFile"), context.chooseLog), tools(changed)];
  const fieldset = group(legend, grid(context.draft, path, { label: legend, columns, all: table.fields, tools: withLog, redrawn: context.redrawn }));
  fieldset.dataset.name = table.name;
  return fieldset;
}

function casesGroup(context) {
  const { draft, form, again } = context;
  const name = { key: "id", label: t("caseName"), labels: ["ケース", "ケース名", "荷重ケース", "case", "load case"] };
  const fields = form.clauses.flatMap((clause) => clause.fields);
  const table = draft.get(["case_table", "file"]) ?? draft.design.case_table;
  if (typeof table === "string" && !draft.design.cases?.length) return group(t("cases"), el("p", { class: "hint" }, t("casesInTable"), table));
  if (!draft.design.cases?.length) {
    const start = () => {
      // What is typed so far is a load case too, and the designer's figures are for that one.
      const { reported = {} } = draft.design;
      draft.put(["reported"], {});
      draft.set(["cases"], [{ id: "1", ...(Object.keys(reported).length && { reported }) }, { id: "2" }]);
      again();
      focusOn(pathKey(["cases", 1, "id"]));
    };
    return group(t("cases"), el("p", { class: "tools" }, startUsualCases(context), button(t("addCases"), start), el("span", { class: "hint" }, t("casesHint"))));
  }
  const { shown, tools } = optionalColumns(context, ["cases"], fields, caseColumns(form, draft));
  const newRow = () => {
    let number = draft.design.cases.length + 1;
    while (draft.design.cases.some(({ id }) => id === String(number))) number += 1;
    return { id: String(number) };
  };
  const lost = (cases) => Object.keys(draft.design.inputs ?? {}).filter((key) => draft.design.inputs[key] && cases.every((each) => each[key]));
  const pasted = (before) => {
    if (lost(draft.design.cases).length <= lost(before).length) return null;
    const taken = draft.design.cases.some(({ id }) => id === before[0].id);
    draft.design.cases.unshift({ ...before[0], ...(taken && newRow()) });
    return t("firstCase");
  };
  const options = { pasted, label: t("cases"), columns: () => [name, ...shown()], all: [name, ...fields], newRow, tools: (changed) => [presetTools(context, changed), tools(changed)], redrawn: again };
  return group(t("cases"), el("p", { class: "hint" }, t("casesHint")), grid(draft, ["cases"], options));
}

function ownParts(context, own, index) {
  const legend = (label) => `${label} (${own.id})`;
  const ownTable = (table) => {
    const fieldset = tableGroup(context, table, ["cases", index], legend(table.label));
    const share = () => {
      if (!confirm(`${t("remove")}: ${legend(table.label)}?`)) return;
      context.draft.set(["cases", index, table.name], "");
      context.again();
    };
    fieldset.append(button(t("useShared"), share));
    return fieldset;
  };
  return [
    context.form.tables.filter((table) => own[table.name]).map(ownTable),
    own.reported && reportedGroup(context, ["cases", index], legend(t("reported"))),
  ];
}

function remover({ draft, again }, path, label) {
  const remove = () => {
    draft.set(path, "");
    again();
  };
  return button("×", remove, { class: "quiet", "aria-label": `${t("remove")}: ${label}` });
}

function reportedGroup(context, base, legend) {
  const { draft, form, again } = context;
  const path = [...base, "reported"];
  const figure = (key) => {
    const [, name, number = ""] = /^(.*?)(\[\d+\])?$/s.exec(key);
    const field = form.values.find((value) => value.name === name) ?? { label: name };
    const label = `${field.label} ${number}`;
    const line = row(draft, { ...field, label, name: null, hint: "" }, [...path, key], remover(context, [...path, key], label));
    line.dataset.figure = key;
    return line;
  };
  const values = form.values.filter((value) => !value.rows);
  const picker = select(values.map((value) => [value.name, value.label]), values[0]?.name, { "aria-label": t("value") });
  const add = () => {
    draft.put(path, { [picker.value]: "", ...draft.get(path) });
    again();
    focusOn(pathKey([...path, picker.value]));
  };
  const tools = values.length > 0 && el("p", { class: "tools" }, picker, button(t("addFigure"), add));
  return group(legend, el("p", { class: "hint" }, t("reportedHint")), Object.keys(draft.get(path) ?? {}).map(figure), tools);
}

function signOffsGroup(context) {
  const { draft } = context;
  const entry = (signOff, index) => {
    const subject = signOff.check ?? context.form.values.find(({ name }) => name === signOff.reported)?.label ?? signOff.reported;
    return el("div", { class: "sign-off", "data-covers": pathKey(["sign_offs", index]) },
      el("p", {}, el("span", {}, el("span", { "data-check": signOff.check }, subject), signOff.case && ` (${signOff.case})`), signOff.outcome === "rejected" && el("strong", {}, " ", t("rejected")), remover(context, ["sign_offs", index], `${t("signOffs")} ${index + 1}`)),
      ["by", "date", "reason"].map((key) => row(draft, { label: t(key), kind: "wide" }, ["sign_offs", index, key])));
  };
  return draft.design.sign_offs?.length > 0 && group(t("signOffs"), draft.design.sign_offs.map(entry));
}

// Whatever a file holds that has no field stays in sight, and in the design.
function otherGroup(context, root) {
  const drawn = new Set([...root.querySelectorAll("[data-path]")].map((holder) => holder.dataset.path));
  const isOwnPart = ([top, , key]) => top === "checklist" || (top === "sign_offs" && ["check", "reported", "case", "outcome", "tied_to"].includes(key));
  const rest = [...context.draft.entries()].filter(
    ([path]) => !isOwnPart(path) && !drawn.has(pathKey(path)) && !(["file", ...MOTION_SETTINGS].includes(path.at(-1)) && drawn.has(pathKey(path.slice(0, -1)))));
  const line = ([path]) => {
    const label = path.map((key) => (typeof key === "number" ? key + 1 : key)).join(" › ");
    return row(context.draft, { label, kind: "wide" }, path, remover(context, path, label));
  };
  return rest.length ? group(t("otherEntries"), rest.map(line)) : "";
}

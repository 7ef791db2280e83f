// Load cases from a pack's presets, with the columns that usually differ.
import { pathKey } from "./controls.js";
import { button, focusOn } from "./dom.js";
import { t } from "./form_words.js";

const caseOf = ({ name, inputs }) => ({ id: name, ...inputs });

export const usualCases = (form) => form.load_cases.presets.filter(({ usual }) => usual).map(caseOf);

// A design that gives one of them once for all its cases is left as it is.
export const caseColumns = (form, draft) => (draft.design.cases?.length ? form.load_cases.columns.filter((name) => !draft.get(["inputs", name])) : []);

// The loads typed so far move into one case. Left above, they would pass for those of every case.
export function startUsualCases({ draft, form, again }) {
  const { columns, presets } = form.load_cases;
  const start = () => {
    const typed = Object.fromEntries(columns.map((name) => [name, draft.get(["inputs", name])]).filter(([, entry]) => entry));
    const { reported = {} } = draft.design;
    const own = presets.find(({ inputs }) => Object.entries(inputs).every(([name, entry]) => (typed[name] ?? entry) === entry));
    const first = { ...(own ? caseOf(own) : { id: "1" }), ...typed, ...(Object.keys(reported).length && { reported }) };
    for (const name of Object.keys(typed)) draft.put(["inputs", name], "");
    draft.put(["reported"], {});
    draft.set(["cases"], [first, ...usualCases(form).filter(({ id }) => id !== first.id)]);
    again();
    focusOn(pathKey(["cases", 0, "id"]));
  };
  const names = usualCases(form).map(({ id }) => id);
  return names.length > 0 && button(t("makeCases") + names.join(" / "), start, { class: "primary" });
}

export function presetTools({ draft, form }, changed) {
  const add = (preset) => () => {
    const { cases } = draft.design;
    const made = caseOf(preset);
    for (let number = 2; cases.some(({ id }) => id === made.id); number++) made.id = `${preset.name} ${number}`;
    cases.push(made);
    changed();
    focusOn(pathKey(["cases", cases.length - 1, "id"]));
  };
  return form.load_cases.presets.map((preset) => button(`+ ${preset.name}`, add(preset)));
}

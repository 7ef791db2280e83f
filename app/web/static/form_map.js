// Says what the lines of a sheet, or the columns of a table, are. The answers make the map of that form.
import { download } from "./api.js";
import { button, el, listing, select, showFailure } from "./dom.js";
import { t } from "./words.js";

const UNSETTLED = "?";
const storageKey = (checklist) => `kuicheck.map.${checklist.replace(/@[^/]*/, "")}`;
const isEmpty = (map) => !map.blank && !Object.keys({ ...map.names, ...map.choices }).length;

export class FormMap {
  // `changed` is given the new map.
  constructor(answer, changed) {
    Object.assign(this, { map: answer.map, meanings: answer.meanings, checklist: answer.checklist, changed });
  }

  set(changes) {
    const map = { ...this.map, ...changes, format: 1 };
    localStorage.setItem(storageKey(this.checklist), JSON.stringify(map));
    this.changed(map);
  }

  name(pairs) {
    const names = Object.entries({ ...this.map.names, ...Object.fromEntries(pairs) });
    this.set({ names: Object.fromEntries(names.filter(([, meaning]) => meaning !== UNSETTLED)) });
  }

  tools() {
    const last = JSON.parse(localStorage.getItem(storageKey(this.checklist)));
    const save = () => download("map", null, {}, { map: { ...this.map, checklist: this.checklist.replace(/@[^/]*/, "") } }).catch(showFailure);
    if (!isEmpty(this.map)) return [button(t("saveMap"), save), button(t("dropMap"), () => this.changed({}))];
    return last && !isEmpty(last) && button(t("lastMap"), () => this.changed(last));
  }

  blanks() {
    const options = [["", t("notChosen")], ["same", t("blankSame")], ["none", t("blankNone")]];
    return el("label", {}, t("blankMeans"), " ", select(options, this.map.blank ?? "", { onchange: (event) => this.set({ blank: event.target.value }) }));
  }

  table(lines) {
    const line = (each) => [each.cells, each.wording, each.shown, [this.picker(each), this.unit(each), this.choices(each)], el("small", {}, each.remark)];
    return listing([t("cell"), t("inSheet"), "", t("readAs"), ""], lines.map(line), { class: "lines" });
  }

  picker(line) {
    const offered = this.meanings.filter(({ name, rows }) => name === line.name || (rows === line.rows && (line.fitting?.includes(name) ?? true)));
    const option = ({ name, label, unit }) => el("option", { value: name }, unit ? `${label} [${unit}]` : label);
    const group = (word, wanted) => offered.some(wanted) && el("optgroup", { label: t(word) }, offered.filter(wanted).map(option));
    const isLikely = ({ name }) => line.candidates?.includes(name);
    const picker = el("select", { class: line.open && "unsettled", "aria-label": `${t("readAs")}: ${line.wording}`, "data-focus": `line ${line.cells}`, onchange: () => this.name([[line.key, picker.value]]) },
      el("option", { value: UNSETTLED }, t("notChosen")), el("option", { value: "" }, t("notRead")),
      group("likely", isLikely), group("inputsGroup", (each) => each.input && !isLikely(each)), group("valuesGroup", (each) => !each.input && !isLikely(each)));
    picker.value = line.name ?? (line.open ? UNSETTLED : "");
    return picker;
  }

  unit(line) {
    const meaning = this.meanings.find(({ name }) => name === line.name);
    const typed = this.map.names?.[line.key]?.unit;
    if (!meaning?.unit || line.hasUnit || !(line.open || typed || this.map.names?.[line.key])) return null;
    const onchange = (event) => this.name([[line.key, { name: line.name, unit: event.target.value }]]);
    return el("input", { value: typed, size: 8, placeholder: t("unitInSheet"), "aria-label": `${t("unitInSheet")}: ${line.wording}`, onchange });
  }

  choices(line) {
    const { options } = this.meanings.find(({ name }) => name === line.name) ?? {};
    const choose = (word) => (event) => this.set({ choices: { ...this.map.choices, [word]: event.target.value } });
    return line.words?.map((word) => el("label", {}, ` ${word} → `, select([["", ""], ...Object.entries(options)], "", { onchange: choose(word) })));
  }
}

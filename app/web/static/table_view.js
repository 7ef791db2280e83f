// A table of cases: one line a case, to sort and filter. Each line opens its report.
import { ask, download, follow, stem, url } from "./api.js";
import { checklistPicker, likelyChecklists } from "./checklists.js";
import { folded } from "./controls.js";
import { badge, button, el, fill, keepingFocus, openDialog, progressBar, select, showFailure } from "./dom.js";
import { FormMap } from "./form_map.js";
import { t } from "./home_words.js";
import { problemList } from "./results.js";
import { sheetParts } from "./sheet_view.js";
import { signOffForm } from "./sign_offs.js";
import { language } from "./words.js";

const PAGE = 200;
const VERDICTS = ["ng", "incomplete", "ok"];
const COLUMNS = { number: "row", id: "caseName", verdict: "verdict", governing: "governing", ratio: "ratio", reason: "whyOpen" };

export function startTable(files, settings = {}) {
  const id = crypto.randomUUID();
  sessionStorage.setItem(id, JSON.stringify({ files, ...settings }));
  location.hash = `#/table/${id}`;
}

export class TableView {
  constructor(id) {
    Object.assign(this, { id, version: 0, sort: "verdict", descending: false, limit: PAGE });
    this.request = JSON.parse(sessionStorage.getItem(id)) ?? { files: {} };
    this.body = el("div");
    this.root = el("div", { class: "cases" });
  }

  async open() {
    const onchange = () => this.change({ checklist: this.picker.value });
    const layouts = [["", t("layoutAuto")], ["sheet", t("layoutSheet")], ["table", t("layoutTable")]];
    const layout = select(layouts, this.request.layout ?? "", { onchange: () => this.change({ layout: layout.value }) });
    this.titles = el("label");
    this.packs = (await ask("packs")).packs;
    this.picker = checklistPicker(this.packs, { onchange });
    this.picker.prepend(el("option"));
    this.picker.value = this.request.checklist ?? "";
    fill(this.root, el("h1", {}, Object.keys(this.request.files).join(", ")),
      this.request.isExample && el("p", { class: "notice tools" }, t("exampleSheet"), button(t("saveExampleSheet"), () => this.saveOriginal().catch(showFailure))),
      el("p", { class: "tools wide" }, el("label", {}, t("checklist"), " ", this.picker), el("label", {}, t("layout"), " ", layout), this.titles), this.body);
    await this.run();
  }

  saveOriginal() {
    const [[name, key]] = Object.entries(this.request.files);
    return download(`files/${key}`, name);
  }

  addMap(name, key) {
    const others = Object.entries(this.request.files).filter(([each]) => !/\.map\b/.test(each));
    return this.change({ files: { ...Object.fromEntries(others), [name]: key }, map: undefined });
  }

  change(settings) {
    this.before = this.request.map;
    sessionStorage.setItem(this.id, JSON.stringify(Object.assign(this.request, settings)));
    return this.run(Boolean(settings.map));
  }

  close() {
    this.version += 1;
  }

  async run(inPlace = false) {
    const version = ++this.version;
    const watch = (progress) => {
      if (version !== this.version) return false;
      this.job = progress.job;
      if (!inPlace) fill(this.body, progressBar(progress));
    };
    watch({ job: this.job });
    const table = await follow("tables", { replaces: this.job ?? "" }, this.request, watch).catch((failure) => failure);
    if (version !== this.version) return;
    if (!table.verdict && table.problems.some(({ input }) => input === "checklist")) {
      const choose = (checklist) => this.change({ checklist: (this.picker.value = checklist) });
      const question = await likelyChecklists(this.packs, this.request.files, choose);
      return version === this.version && fill(this.body, question);
    }
    if (!table.verdict) {
      const undo = () => this.change({ map: inPlace ? this.before ?? {} : {} });
      return fill(this.body, problemList(table.problems), Object.keys(this.request.map ?? {}).length > 0 && button(t(inPlace ? "undoMap" : "dropMap"), undo));
    }
    this.picker.value = table.checklist;
    const titles = select([["", t("everySheet")], ...table.titles.map((title) => [title, title])], this.request.sheet ?? "", { onchange: () => this.change({ sheet: titles.value }) });
    fill(this.titles, table.titles.length > 1 && [t("sheetTitle"), " ", titles]);
    const formMap = new FormMap(table, (map) => this.change({ map }));
    const name = stem(Object.keys(this.request.files)[0]);
    keepingFocus(this.body, () => (table.rows ? this.show(table, formMap, name, inPlace) : fill(this.body, sheetParts(table, formMap, name))));
  }

  show(table, formMap, name, isMapping) {
    const list = el("div");
    const again = () => this.drawRows(list, table, verdict.value, folded(words.value));
    const count = (word) => table.rows.filter((row) => row.verdict === word).length;
    const verdicts = [["", `${t("everyVerdict")} (${table.rows.length})`], ...VERDICTS.map((word) => [word, `${t(word)} (${count(word)})`])];
    const verdict = select(verdicts, "", { "aria-label": t("verdict"), onchange: again });
    const words = el("input", { type: "search", "aria-label": t("filter"), placeholder: t("filter"), oninput: again });
    const save = (suffix) => () => download(`tables/${table.key}/results.${suffix}`, `${name}-results.${suffix}`).catch(showFailure);
    const signed = this.request.files[table.signOffs];
    const saveSigned = () => download(`files/${signed}`, table.signOffs).catch(showFailure);
    fill(this.body,
      signed && el("p", { class: "notice tools" }, t("keepSignOffs"), button(t("saveSignOffs"), saveSigned)),
      table.notices.map((notice) => el("p", { class: "notice" }, notice)),
      problemList(table.problems),
      el("details", { open: isMapping }, el("summary", {}, t("columnsRead")), formMap.table(table.columns), el("p", { class: "tools" }, formMap.tools())),
      el("p", { class: "tools overall" }, badge(table.verdict), verdict, words, button(`${t("results")} (Excel)`, save("xlsx")), button(`${t("results")} (CSV)`, save("csv"))),
      list);
    again();
  }

  sign(table, row) {
    const which = el("label", { class: "reason" }, t("check"), select(row.open.map((name) => [name, table.labels[name]]), row.open[0], { name: "check" }));
    const dialog = openDialog(`${t("signOffs")}: ${row.id}`, el("p", {}, row.reason.replaceAll("`", "")), signOffForm(which, async (entry) => {
      const { files } = this.request;
      files[table.signOffs] = (await ask(`tables/${table.key}/rows/${row.number}/sign-offs`, {}, { ...entry, file: files[table.signOffs] })).key;
      sessionStorage.setItem(this.id, JSON.stringify(this.request));
      dialog.close();
      await this.run();
    }));
  }

  drawRows(list, table, verdict, words) {
    const again = () => this.drawRows(list, table, verdict, words);
    const matches = (row) => (!verdict || row.verdict === verdict) && folded(`${row.id} ${row.governing} ${row.reason}`).includes(words);
    const rows = table.rows.filter(matches).sort(ordering(this.sort, this.descending));
    const heading = ([key, word]) => {
      const sort = () => {
        this.descending = this.sort === key ? !this.descending : key === "ratio";
        this.sort = key;
        again();
      };
      const order = this.sort === key && (this.descending ? "descending" : "ascending");
      return el("th", { scope: "col", "aria-sort": order, "data-column": key }, button(t(word), sort, { class: "link", "data-focus": key }));
    };
    const report = (row, suffix) => url(`tables/${table.key}/rows/${row.number}/report.${suffix}`);
    const line = (row) =>
      el("tr", {},
        el("td", { class: "number" }, row.number),
        el("td", {}, el("a", { href: report(row, "html"), target: "_blank", title: t("viewReport") }, row.id)),
        el("td", {}, badge(row.verdict)),
        el("td", {}, row.governing),
        el("td", { class: "number" }, row.ratio),
        el("td", {}, el("small", {}, row.reason.replaceAll("`", ""))),
        el("td", {}, el("a", { href: report(row, "pdf"), "aria-label": `PDF: ${row.id}` }, "PDF"), " ", el("a", { href: report(row, "docx"), "aria-label": `Word: ${row.id}` }, "Word")),
        el("td", {}, row.open.length > 0 && button(t("signRow"), () => this.sign(table, row), { "aria-label": `${t("signRow")}: ${row.id}` })));
    const more = () => {
      this.limit += PAGE;
      again();
    };
    keepingFocus(list, () =>
      fill(list,
        el("div", { class: "scroll" }, el("table", {}, el("thead", {}, el("tr", {}, Object.entries(COLUMNS).map(heading), el("td"), el("td"))), el("tbody", {}, rows.slice(0, this.limit).map(line)))),
        rows.length > this.limit && button(`${t("showMore")} (${rows.length - this.limit})`, more, { "data-focus": "more" })));
  }
}

// Cases with no ratio come last either way.
function ordering(key, descending) {
  const sign = descending ? -1 : 1;
  const { compare } = new Intl.Collator(language(), { numeric: true });
  if (key === "verdict") return (a, b) => sign * (VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict));
  if (key === "ratio" || key === "number") return (a, b) => !a[key] - !b[key] || sign * (a[key] - b[key]);
  return (a, b) => sign * compare(a[key], b[key]);
}

// A design: the form, and beside it the results, audited again on each change.
import { ask, download, follow, stem, url } from "./api.js";
import { showDetail } from "./detail.js";
import { badge, button, el, fill, progressBar, showFailure } from "./dom.js";
import { drawForm } from "./form.js";
import { markInputs, markProblems } from "./marks.js";
import { drawResults, problemList } from "./results.js";
import { t } from "./words.js";

const PAUSE_MS = 250;
export const REPORT_FORMATS = [["pdf", "PDF"], ["html", "HTML"], ["xlsx", "Excel"], ["md", "Markdown"], ["json", "JSON"]];

export class DesignView {
  constructor(draft) {
    Object.assign(this, { draft, audit: null, form: null, version: 0, state: {}, showAll: false });
    this.heading = el("div");
    this.fields = el("form", { class: "fields", "aria-label": t("inputs"), onsubmit: (event) => event.preventDefault() });
    this.status = el("div", { class: "status", role: "status" });
    this.reports = el("fieldset", { class: "tools", disabled: true, "aria-label": t("report") });
    this.list = el("div", { class: "list" });
    this.results = el("section", { class: "results", "aria-label": t("results"), tabindex: -1 }, this.status, this.reports, this.list);
    this.root = el("div", { class: "design" }, el("div", {}, this.heading, this.fields), this.results);
    draft.onChange = () => this.changed();
  }

  async open() {
    const { draft } = this;
    const save = (suffix) => () => download(`audits/${this.audit.key}/report.${suffix}`, `${stem(draft.name)}.${suffix}`).catch(showFailure);
    const view = () => window.open(url(`audits/${this.audit.key}/report.html`), "_blank", "noopener");
    fill(this.reports, button(t("viewReport"), view, { class: "primary" }), REPORT_FORMATS.map(([suffix, name]) => button(name, save(suffix), { title: t("download") })));
    try {
      await this.loadForm(draft.design.checklist);
    } catch (failure) {
      this.form = { title: draft.design.checklist, notices: [], clauses: [], tables: [], values: [] };
      this.draw();
    }
    this.changed(0);
  }

  close() {
    this.version += 1;
    clearTimeout(this.timer);
  }

  async loadForm(checklist) {
    this.form = await ask("form", { checklist });
    this.draw();
  }

  draw() {
    const { draft, form } = this;
    const toml = () => download("toml", `${stem(draft.name)}.toml`, {}, draft.body).catch(showFailure);
    const showAll = el("input", { type: "checkbox", checked: this.showAll, onchange: () => ((this.showAll = showAll.checked), this.mark()) });
    fill(this.heading,
      el("h1", {}, form.title),
      el("p", { class: "tools" },
        button(t("saveDesign"), toml),
        form.edition && el("a", { href: url("book", { pack: form.edition }), target: "_blank" }, t("ruleBook")),
        el("label", { class: "tick" }, showAll, t("showAll")),
        button(t("toResults"), () => this.results.focus(), { class: "skip" })),
      form.notices.map((notice) => el("p", { class: "notice" }, notice)));
    drawForm(this.fields, draft, form, () => this.mark());
  }

  // From the first keystroke the results belong to another design, so their verdict goes.
  changed(pause = PAUSE_MS) {
    const version = ++this.version;
    this.results.setAttribute("aria-busy", "true");
    this.reports.disabled = true;
    fill(this.status, el("p", { class: "overall" }, t("working")));
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.run(version), pause);
  }

  async run(version) {
    const watch = (progress) => {
      if (version !== this.version) return false;
      this.job = progress.job;
      fill(this.status, progressBar(progress));
    };
    const audit = await follow("audits", { replaces: this.job ?? "" }, this.draft.body, watch).catch((failure) => failure);
    if (version !== this.version) return;
    this.audit = audit;
    if (audit.checklist && audit.checklist !== this.form.name) await this.loadForm(audit.checklist).catch(showFailure);
    if (version === this.version) this.show();
  }

  mark() {
    if (!this.audit) return [];
    const elsewhere = markProblems(this.fields, this.audit.problems ?? []);
    if (this.audit.cases) markInputs(this.fields, this.draft, this.audit, this.showAll);
    return elsewhere;
  }

  show() {
    const { audit } = this;
    const elsewhere = this.mark();
    const firstFault = this.fields.querySelector("[aria-invalid]");
    fill(this.status,
      el("p", { class: "overall" }, audit.verdict ? [badge(audit.verdict), " ", el("small", {}, audit.edition)] : t("notAudited")),
      firstFault && el("p", {}, button(t("toFault"), () => firstFault.focus(), { class: "link problem" })),
      problemList(elsewhere));
    if (audit.cases) {
      const explain = (shownCase, kind, item) => showDetail(audit, shownCase, kind, item, (entry) => this.signOff(entry)).catch(showFailure);
      drawResults(this.list, audit, this.state, { explain, goTo: (name) => this.goTo(name), labelOf: (name) => this.labelOf(name) });
    } else fill(this.list);
    this.reports.disabled = !audit.key;
    this.results.setAttribute("aria-busy", "false");
  }

  signOff(entry) {
    this.draft.set(["sign_offs"], [...(this.draft.design.sign_offs ?? []), entry]);
    this.draw();
  }

  goTo(name) {
    const parts = [...this.fields.querySelectorAll(`[data-name="${CSS.escape(name)}"] [data-focus]`)];
    (parts.find((part) => !part.value) ?? parts[0])?.focus();
  }

  labelOf(name) {
    const { clauses, tables } = this.form;
    return [...tables, ...[...clauses, ...tables].flatMap((part) => part.fields)].find((field) => field.name === name)?.label ?? name;
  }
}

// A design: the form, and beside it the results, audited again on each change.
import { ask, download, follow, url } from "./api.js";
import { sendAgain } from "./attachments.js";
import { openLog } from "./boring.js";
import { showDetail } from "./detail.js";
import { announce, badge, button, chooseFiles, el, fill, goTo, progressBar, showFailure } from "./dom.js";
import { DrawingPanel } from "./drawings.js";
import { markReasons, reasonFor, remarksNotice } from "./example_remarks.js";
import { drawForm } from "./form.js";
import { openImpact } from "./impact.js";
import { showLogged } from "./logged.js";
import { markInputs, markProblems } from "./marks.js";
import { nextStep } from "./next_step.js";
import { caseColumns } from "./presets.js";
import { drawResults, problemList } from "./results.js";
import { outdatedNotice, withdrawBorrowed } from "./sign_offs.js";
import { Steps } from "./steps.js";
import { openSweep } from "./sweep.js";
import { t } from "./words.js";

const QUICK_AUDIT_MS = 200;
const PAUSE_MS = 250;
const REPORT_FORMATS = [["pdf", "PDF"], ["docx", "Word"], ["html", "HTML"], ["xlsx", "Excel"], ["md", "Markdown"], ["json", "JSON"]];

export class DesignView {
  constructor(draft) {
    Object.assign(this, { draft, audit: null, sound: [], form: null, version: 0, state: {}, showAll: false });
    this.heading = el("div");
    this.fields = el("form", { class: "fields", "aria-label": t("inputs"), onsubmit: (event) => event.preventDefault() });
    this.status = el("div", { class: "status", role: "status" });
    this.reports = el("fieldset", { class: "tools", disabled: true, "aria-label": t("report") });
    this.list = el("div", { class: "list" });
    this.results = el("section", { class: "results", "aria-label": t("results"), tabindex: -1 }, this.status, this.reports, this.list);
    this.drawings = new DrawingPanel(draft, this.fields);
    this.steps = new Steps(draft, this.fields);
    this.root = el("div", { class: "design" }, el("div", {}, this.heading, this.steps.bar, this.fields, this.steps.foot), el("aside", {}, this.drawings.root, this.results));
    draft.onChange = () => this.changed();
  }

  async open() {
    const { draft } = this;
    const fullTrace = el("input", { type: "checkbox" });
    const query = () => (fullTrace.checked ? { full_trace: 1 } : {});
    const save = (suffix) => () => this.withAudit(({ key }) => download(`audits/${key}/report.${suffix}`, null, query()));
    const view = () => this.withAudit(({ key }) => window.open(url(`audits/${key}/report.html`, query()), "_blank", "noopener"));
    fill(this.reports, button(t("viewReport"), view, { class: "primary" }), REPORT_FORMATS.map(([suffix, name]) => button(name, save(suffix), { title: t("download") })),
      el("label", { title: t("fullTraceHint") }, fullTrace, " ", t("fullTrace")));
    this.reports.append(button(t("sweep"), () => this.withAudit(() => openSweep(this))), button(t("impact"), () => this.withAudit(() => openImpact(this))));
    try {
      await this.loadForm(draft.design.checklist);
    } catch (failure) {
      this.form = { title: draft.design.checklist, notices: [], steps: [], load_cases: { columns: [], presets: [] }, clauses: [], tables: [], values: [] };
      this.draw();
    }
    this.changed(0);
  }

  close() {
    this.version += 1;
    clearTimeout(this.timer);
  }

  // The server keeps only its last few audits, and none over a restart.
  async withAudit(use) {
    if (this.results.ariaBusy === "true") return;
    const { version } = this;
    this.root.classList.add("waiting");
    try {
      await ask(`audits/${this.audit.key}`).catch(() => this.run(version));
      if (version === this.version && this.audit.key) await use(this.audit);
    } catch (failure) {
      showFailure(failure);
    }
    this.root.classList.remove("waiting");
  }

  async saveJob() {
    await Promise.all(Object.values(this.draft.files).map(sendAgain));
    await download("job-file", null, {}, this.draft.body);
  }

  async saveDesign() {
    const { draft } = this;
    await download("toml", null, {}, draft.body);
    const words = new Set([...draft.entries()].map(([, text]) => text));
    const save = (name, key) => sendAgain(key).then(() => download(`files/${key}`, name.split(/[/\\]/).at(-1))).catch(showFailure);
    const links = Object.entries(draft.files).filter(([name]) => words.has(name)).map(([name, key]) => [button(name, () => save(name, key), { class: "link" }), " "]);
    if (links.length) announce([[t("needsFiles"), links]], "info");
  }

  async loadForm(checklist) {
    this.form = await ask("form", { checklist });
    this.draw();
  }

  draw() {
    const { draft, form } = this;
    const showAll = el("input", { type: "checkbox", checked: this.showAll, onchange: () => ((this.showAll = showAll.checked), this.mark()) });
    fill(this.heading,
      el("h1", {}, form.title),
      el("p", { class: "tools" },
        button(t("saveJob"), () => this.saveJob().catch(showFailure), { title: t("saveJobHint") }),
        button(t("saveDesign"), () => this.saveDesign().catch(showFailure)),
        form.edition && el("a", { href: url("book", { pack: form.edition }), target: "_blank" }, t("ruleBook")),
        el("label", { class: "tick" }, showAll, t("showAll")),
        button(t("toResults"), () => this.results.focus(), { class: "skip" })),
      form.notices.map((notice) => el("p", { class: "notice" }, notice)));
    this.drawSignOffs = drawForm(this.fields, draft, form, { steps: this.steps, redrawn: () => this.mark(), chooseLog: () => this.chooseLog() });
  }

  chooseLog() {
    chooseFiles(([file]) => openLog(file, this).catch(showFailure), false);
  }

  // From the first keystroke the results belong to another design, so their verdict goes.
  changed(pause = this.pause ?? 0) {
    if (withdrawBorrowed(this.draft)) {
      this.withdrawn = true;
      this.drawSignOffs?.();
      return this.draft.save();
    }
    const version = ++this.version;
    // The server draws and audits by turns, so a quick verdict goes first.
    this.drawings.redraw(PAUSE_MS);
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
    const audited = () => follow("audits", { replaces: this.job ?? "", values: Number(Boolean(this.state.values)) }, this.draft.body, watch).catch((failure) => failure);
    const start = performance.now();
    let audit = await audited();
    if (audit?.lost?.length && (await Promise.all(audit.lost.map(sendAgain))).some(Boolean) && version === this.version) {
      this.drawings.redraw();
      audit = await audited();
    }
    // A quick audit ends before the next key. A slow one waits for the typing to end.
    this.pause = Math.min(Math.max((performance.now() - start - QUICK_AUDIT_MS) / 2, 0), PAUSE_MS);
    if (version !== this.version) return;
    this.audit = audit;
    if (audit.checklist && audit.checklist !== this.form.name) await this.loadForm(audit.checklist).catch(showFailure);
    if (version === this.version) this.show();
  }

  mark() {
    if (!this.audit) return [];
    showLogged(this);
    const elsewhere = markProblems(this.fields, this.audit.problems ?? []);
    const { audit, draft, showAll } = this;
    if (audit.cases?.every(({ spoilt }) => !spoilt)) this.sound = audit.cases;
    if (audit.cases) markInputs(this.fields, draft, audit, { sound: this.sound, showAll, byCase: caseColumns(this.form, draft) });
    markReasons(this.fields, this.draft);
    this.steps.count(this.sound);
    return elsewhere;
  }

  show() {
    const { audit } = this;
    const elsewhere = this.mark();
    const firstFault = this.fields.querySelector("[aria-invalid]");
    fill(this.status,
      el("p", { class: "overall" }, audit.verdict ? [badge(audit.verdict), " ", el("small", {}, audit.edition)] : t("notAudited")),
      firstFault ? el("p", {}, button(t("toFault"), () => goTo(firstFault), { class: "link problem" })) : nextStep(audit),
      problemList(elsewhere),
      remarksNotice(this.draft, this.list),
      this.withdrawn && el("p", { class: "notice" }, t("borrowed")),
      outdatedNotice(this.draft, () => (this.results.focus(), this.signOffsChanged())));
    if (audit.cases) {
      const explain = (shownCase, kind, item) => this.withAudit((kept) => showDetail(kept, shownCase, kind, item, (entry) => this.signOff(entry)));
      const onCase = (id) => this.drawings.followResults(audit.cases.length > 1 ? id : "");
      drawResults(this.list, audit, this.state, { explain, onCase, onValues: () => this.changed(0), goTo: (name) => this.goTo(name), labelOf: (name) => this.labelOf(name), reasonFor: reasonFor(this.draft) });
    } else fill(this.list);
    this.reports.disabled = !audit.key;
    this.results.setAttribute("aria-busy", "false");
  }

  signOff(entry) {
    this.draft.put(["sign_offs"], [...(this.draft.design.sign_offs ?? []), entry]);
    this.withdrawn = false;
    this.signOffsChanged();
  }

  signOffsChanged() {
    this.drawSignOffs();
    this.draft.save();
  }

  goTo(name) {
    const parts = [...this.fields.querySelectorAll(`[data-name="${CSS.escape(name)}"] [data-focus]`)].filter((part) => !part.closest("[hidden]"));
    const part = parts.find((each) => each.closest(".needed")) ?? parts.find((each) => !each.value) ?? parts[0];
    if (part) goTo(part);
  }

  labelOf(name) {
    const { clauses, tables } = this.form;
    return [...tables, ...[...clauses, ...tables].flatMap((part) => part.fields)].find((field) => field.name === name)?.label ?? name;
  }
}

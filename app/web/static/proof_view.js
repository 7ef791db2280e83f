// The rule book clause by clause, where an engineer records having compared one with the printed document.
import { ask, download, url } from "./api.js";
import { followWithin } from "./detail.js";
import { announce, button, chooseFiles, el, fill, keepingFocus, openDialog, progressBar, showFailure } from "./dom.js";
import { problemList } from "./results.js";
import { t } from "./words.js";

const BADGES = { confirmed: "ok", lapsed: "review", unconfirmed: "not_applicable" };

export class ProofView {
  constructor(pack) {
    this.pack = decodeURIComponent(pack ?? "");
    this.root = el("div", { class: "home proof" }, el("p", { class: "hint" }, t("working")));
  }

  async open() {
    this.draw(await ask("confirmations", { pack: this.pack }));
  }

  draw(sheet) {
    const row = (line) => el("tr", { class: line.kind },
      el("td", {}, el("span", { class: `verdict ${BADGES[line.state]}` }, line.said)),
      el("td", {}, line.label),
      el("td", {},
        button(line.title || line.name, () => this.show(line).catch(showFailure), { class: "link", "data-focus": `${line.kind} ${line.name}` }),
        line.remarks.map((remark) => el("div", { class: "hint" }, remark))));
    const take = ([file]) => this.take(file).catch(showFailure);
    keepingFocus(this.root, () => fill(this.root,
      el("h1", {}, t("proofTitle"), " ", el("code", {}, this.pack)),
      el("p", {}, sheet.title),
      el("p", { class: "notice" }, sheet.provenance, " ", t("proofIntro")),
      problemList(sheet.problems),
      el("section", {}, el("h2", { id: "tally" }, sheet.tally), el("table", {}, sheet.lines.map(row))),
      el("p", { class: "tools" },
        el("a", { href: url("book", { pack: this.pack }), target: "_blank" }, t("ruleBook")),
        sheet.kept && button(t("saveRecords"), () => download("confirmations/file", "confirmations.toml").catch(showFailure)),
        button(t("takeRecords"), () => chooseFiles(take, false), { id: "take-records" })),
      el("p", { class: "hint" }, t("recordsFile"), sheet.file)));
  }

  async take(file) {
    const { added } = await ask("confirmations/file", { name: file.name }, file);
    await this.open();
    announce([`${t("recordsTaken")}${added}`], "notice");
  }

  async show(line) {
    const query = { pack: this.pack, kind: line.kind, name: line.name };
    // The first clause of a large pack takes a while, since every checklist is compiled for it.
    const waiting = openDialog(`${line.label} ${line.title}`, progressBar({}));
    let shown;
    try {
      shown = line.gone ? { html: "" } : await ask("confirmations/excerpt", query);
      if (!waiting.open) return;
    } finally {
      waiting.close();
      waiting.remove();
    }
    const { html, content } = shown;
    const rules = el("div", { class: "working", tabindex: 0, role: "region", "aria-label": t("ruleBook"), onclick: followWithin });
    // The report's own writer made this markup, and escaped the pack's text in it.
    rules.innerHTML = html;
    const kept = { by: "kuicheck.proof.by", printing: `kuicheck.proof.printing.${this.pack}` };
    const refusal = el("div", { role: "alert" });
    const onsubmit = async (event) => {
      event.preventDefault();
      const entry = Object.fromEntries(new FormData(event.target, event.submitter));
      try {
        const sheet = await ask("confirmations", query, { ...entry, content });
        dialog.close();
        this.draw(sheet);
        for (const [name, key] of Object.entries(kept)) localStorage.setItem(key, entry[name]);
      } catch (failure) {
        fill(refusal, problemList(failure.problems ?? [{ message: String(failure) }]));
      }
    };
    const field = (name, word, attributes) => el("label", { class: name === "printing" && "reason" }, t(word),
      el("input", { name, required: true, pattern: ".*\\S.*", value: localStorage.getItem(kept[name]), ...attributes }));
    const today = new Date().toLocaleDateString("sv");
    const form = el("form", { class: "signing", onsubmit },
      field("by", "comparedBy", { autocomplete: "name" }),
      field("date", "comparedOn", { type: "date", value: today, max: today }),
      field("printing", "printing", { placeholder: t("printingHint") }),
      !line.gone && el("button", { class: "primary" }, t("recordComparison")),
      line.own && el("button", { name: "withdraw", value: "yes", formnovalidate: true }, t("withdrawComparison")));
    const dialog = openDialog(`${line.label} ${line.title}`, rules, el("p", { class: "hint" }, t("proofScope")), refusal, form);
  }
}

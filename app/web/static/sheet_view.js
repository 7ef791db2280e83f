// A designer's own sheet: the figures that differ, what is still to settle, and the verdict of each check.
import { ask, download, fetched, url } from "./api.js";
import { badge, button, el, listing, showFailure } from "./dom.js";
import { startDesign } from "./home_view.js";
import { problemList } from "./results.js";
import { t } from "./words.js";

const ORDER = ["ng", "invalid", "out_of_scope", "review", "missing", "ok"];

const table = (words, rows) => listing(words.map((word) => word && t(word)), rows);

export function sheetParts(sheet, formMap, name) {
  const open = sheet.lines.filter((line) => line.open);
  const unknown = open.filter((line) => !line.name && !line.candidates.length);
  const asDesign = async () => startDesign(await ask("designs", { name: `${name}.toml` }, await fetched(`sheets/${sheet.key}/design`)));
  const figure = (each) => [el("span", { class: `verdict mark ${each.state}` }, each.word), each.cell, each.wording, each.typed, each.right, each.clause, el("small", {}, each.remark)];
  const check = (each) => [badge(each.verdict), each.case, each.clause, each.label, each.ratio, el("small", {}, each.remark)];
  const checks = sheet.checks.toSorted((a, b) => ORDER.indexOf(a.verdict) - ORDER.indexOf(b.verdict));
  return [
    sheet.notices.map((notice) => el("p", { class: "notice" }, notice)),
    problemList(sheet.problems),
    el("p", { class: "tools overall" }, badge(sheet.verdict), el("span", {}, sheet.tally),
      button(t("saveMarked"), () => download(`sheets/${sheet.key}/marked.xlsx`).catch(showFailure), { class: "primary" }),
      el("a", { href: url(`audits/${sheet.audit}/report.html`), target: "_blank" }, t("viewReport")),
      button(t("sheetAsDesign"), () => asDesign().catch(showFailure))),
    sheet.losses.map((loss) => el("p", { class: "hint" }, loss)),
    el("h2", {}, t("sheetFigures")),
    sheet.figures.length ? table(["verdict", "cell", "inSheet", "sheetValue", "recomputedValue", "clauseHeading", null], sheet.figures.map(figure)) : el("p", {}, t("noSheetFigures")),
    open.length > 0 && [el("h2", {}, `${t("unsettledLines")} (${open.length})`), el("p", { class: "hint" }, t("unsettledHint")), formMap.table(open)],
    el("p", { class: "tools" },
      unknown.length > 1 && button(`${t("passOverRest")} (${unknown.length})`, () => formMap.name(unknown.map((line) => [line.key, ""]))),
      sheet.hasBlanks && formMap.blanks(), formMap.tools()),
    el("h2", {}, t("linesRead")),
    formMap.table(sheet.lines.filter((line) => !line.open)),
    el("h2", {}, t("sheetChecks")),
    table(["verdict", "caseName", "clauseHeading", "check", "ratio", null], checks.map(check)),
  ];
}

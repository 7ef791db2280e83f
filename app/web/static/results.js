// The list of results beside the form.
import { badge, button, el, fill, keepingFocus, problemText, refill, symbol } from "./dom.js";
import { t } from "./words.js";

const NEEDS_SHOWN = 6;
const unbroken = (text) => text.replace(/(?<=\d) /, "\u00a0");
const rowOf = ({ name }) => /\[\d+\]$/.exec(name)?.[0];

// `state` has the case and the folds that are open, and the elements that the last audit drew.
export function drawResults(root, audit, state, actions) {
  const { explain, onCase, onValues, goTo, labelOf, reasonFor } = actions;
  const again = () => drawResults(root, audit, state, actions);
  const [before, drawn] = [state.drawn, (state.drawn = new Map())];
  const kept = (content, make) => {
    const key = JSON.stringify([audit.checklist, content]);
    return drawn.set(key, before?.get(key) ?? make()).get(key);
  };
  const shown = audit.cases.find((each) => each.id === state.caseId) ?? audit.cases.find((each) => each.verdict === audit.verdict);
  onCase(shown.id);
  const link = (kind, item, ...content) => button(content, () => explain(shown, kind, item), { class: "link", "data-focus": `${kind}:${item.name}` });
  const pick = (each) => () => {
    state.caseId = each.id;
    again();
  };
  const tab = (each) => button([each.id, " ", badge(each.verdict)], pick(each), { "aria-pressed": String(each === shown), "data-focus": `case:${each.id}` });
  const group = audit.groups.find((each) => each.cases.includes(shown.id));
  const casesOf = (each) => audit.cases.filter(({ id }) => !each || each.cases.includes(id));
  const groupTab = (each) =>
    button([each.name || "–", " ", badge(each.verdict)], pick(casesOf(each).find(({ verdict }) => verdict === each.verdict)), { "aria-pressed": String(each === group), "data-focus": `group:${each.name}` });
  const need = (name) => button(labelOf(name), () => goTo(name), { class: "link need", tabindex: -1 });
  const remark = (check) =>
    check.verdict === "missing"
      ? [t("needs"), check.missing.slice(0, NEEDS_SHOWN).map(need), check.missing.length > NEEDS_SHOWN && `+${check.missing.length - NEEDS_SHOWN}\u00a0${t("more")}`]
      : withDocuments(check.remark.replaceAll("`", ""), audit.titles);
  const checkRow = (check) =>
    el("tr", { "data-check": check.name },
      el("td", {}, badge(check.verdict)),
      el("td", { colspan: check.value || check.ratio ? 1 : 3 }, link("check", check, check.label), el("small", {}, el("span", { class: "clause" }, check.clause), " ", remark(check))),
      (check.value || check.ratio) && [
        el("td", { class: "number" }, unbroken(check.value), check.limit && el("small", {}, `${check.sign}\u00a0${unbroken(check.limit)}`)),
        el("td", { class: "number" }, check.ratio, check.ratio && el("meter", { max: 1, value: check.ratio, class: check.verdict, "aria-hidden": "true" })),
      ]);
  const figureRow = (figure) =>
    el("tr", {},
      el("td", {}, badge(figure.verdict)),
      el("td", {}, link("reported", figure, figure.label, rowOf(figure)), el("small", {}, figure.remark.replaceAll("`", "")), reasonFor(figure)),
      el("td", { class: "number" }, figure.reported),
      el("td", { class: "number" }, figure.computed));
  const valueRow = (value) =>
    el("tr", {}, el("td", {}, link("value", value, value.label, rowOf(value))), el("td", {}, symbol(value.symbol === value.name ? "" : value.symbol)), el("td", { class: "number" }, value.text));
  const rowsOf = (items, row) => items.map((item) => kept([shown.id, item], () => row(item)));
  const table = (id, headings, rows) => {
    const head = () => headings && el("thead", {}, el("tr", {}, headings.map((word) => el("th", { scope: "col" }, t(word)))));
    const element = kept(["table", id], () => el("table", {}, head(), el("tbody")));
    refill(element.tBodies[0], rows);
    return element;
  };
  // Its rows are drawn only while it is open, and the values are not even asked for until then.
  const folding = (id, items, row) => {
    if (items?.length === 0) return null;
    const fold = kept(["fold", id], () => el("details", { open: state[id] }, el("summary", { "data-focus": id })));
    fold.ontoggle = () => {
      if (fold.open === Boolean(state[id])) return;
      state[id] = fold.open;
      if (items) again();
      else onValues();
    };
    fill(fold.firstChild, t(id), items && ` (${items.length})`);
    return refill(fold, fold.firstChild, table(id, null, state[id] && items ? rowsOf(items, row) : []));
  };
  const applies = (check) => check.verdict !== "not_applicable";
  keepingFocus(root, () =>
    refill(root,
      group && el("p", { class: "tabs", role: "group", "aria-label": t("groups") }, audit.groups.map(groupTab)),
      audit.cases.length > 1 && el("p", { class: "tabs", role: "group", "aria-label": t("cases") }, casesOf(group).map(tab)),
      el("p", { class: "hint" }, shown.tally),
      table("checks", ["verdict", "check", "valueLimit", "ratio"], rowsOf(shown.checks.filter(applies), checkRow)),
      shown.reported.length > 0 && table("reported", ["verdict", "reported", "yours", "computed"], shown.reported.map(figureRow)),
      folding("values", shown.values, valueRow),
      folding("not_applicable", shown.checks.filter((check) => !applies(check)), checkRow)));
}

// A remark names an edition where a comparison with its printed copy would settle it, so the name leads there.
const withDocuments = (remark, titles) =>
  remark.split(/([\w-]+@[\w-]+)/).map((part) => (Object.hasOwn(titles, part) ? el("a", { href: `#/proof/${encodeURIComponent(part)}` }, titles[part]) : part));

export const problemList = (problems) =>
  problems.length > 0 && el("ul", { class: "problems" }, problems.map((problem) => el("li", {}, problemText(problem))));

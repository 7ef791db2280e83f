// One result in a dialog: its working, and a sign-off where it needs judgement.
import { ask } from "./api.js";
import { badge, el, openDialog } from "./dom.js";
import { t } from "./words.js";

export async function showDetail(audit, shownCase, kind, item, signOff) {
  const working = el("div", { class: "working", tabindex: 0, role: "region", "aria-label": t("working_out"), onclick: followWithin });
  // The report's own writer made this markup, and escaped the user's text in it.
  working.innerHTML = (await ask(`audits/${audit.key}/working`, { case: shownCase.id, kind, name: item.name })).html;
  const form = item.verdict === "review" && signOffForm(audit, shownCase, (entry) => {
    signOff({ [kind]: item.name, ...entry });
    dialog.close();
  });
  const dialog = openDialog([item.verdict && badge(item.verdict), " ", item.label], working, form);
}

// A symbol links to where it was computed, which must not change the page's address.
function followWithin(event) {
  const target = event.target.closest("[href]")?.getAttribute("href");
  if (!target) return;
  event.preventDefault();
  event.currentTarget.querySelector(`[id="${CSS.escape(target.slice(1))}"]`)?.scrollIntoView();
}

function signOffForm(audit, shownCase, take) {
  const today = new Date().toLocaleDateString("sv");
  const entry = (name, attributes) => el("label", { class: name }, t(name), el("input", { name, required: true, pattern: ".*\\S.*", ...attributes }));
  const onsubmit = (event) => {
    event.preventDefault();
    const { by, date, reason, all } = Object.fromEntries(new FormData(event.target));
    take({ ...(audit.cases.length > 1 && !all && { case: shownCase.id }), by, date, reason });
  };
  return el("form", { class: "signing", onsubmit },
    entry("by", { autocomplete: "name" }), entry("date", { type: "date", value: today }), entry("reason"),
    audit.cases.length > 1 && el("label", { class: "tick" }, el("input", { type: "checkbox", name: "all" }), t("allCases")),
    el("button", { class: "primary" }, t("signOff")));
}

// One result in a dialog: its working, and a sign-off where it needs judgement.
import { ask } from "./api.js";
import { badge, el, openDialog } from "./dom.js";
import { signOffForm } from "./sign_offs.js";
import { t } from "./words.js";

export async function showDetail(audit, shownCase, kind, item, signOff) {
  const working = el("div", { class: "working", tabindex: 0, role: "region", "aria-label": t("working_out"), onclick: followWithin });
  // The report's own writer made this markup, and escaped the user's text in it.
  working.innerHTML = (await ask(`audits/${audit.key}/working`, { case: shownCase.id, kind, name: item.name })).html;
  const several = audit.cases.length > 1;
  const scope = several && el("label", { class: "tick" }, el("input", { type: "checkbox", name: "all" }), t("allCases"));
  const form = item.verdict === "review" && signOffForm(scope, async ({ all, ...entry }) => {
    signOff(await ask(`audits/${audit.key}/sign-offs`, {}, { [kind]: item.name, ...(several && !all && { case: shownCase.id }), ...entry }));
    dialog.close();
  });
  const dialog = openDialog([item.verdict && badge(item.verdict), " ", item.label], working, form);
}

// A symbol links to where it was computed, which must not change the page's address.
export function followWithin(event) {
  const target = event.target.closest("[href]")?.getAttribute("href");
  if (!target) return;
  event.preventDefault();
  event.currentTarget.querySelector(`[id="${CSS.escape(target.slice(1))}"]`)?.scrollIntoView();
}

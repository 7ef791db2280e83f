// One result in a dialog: its working, and a sign-off where it needs judgement.
import { url } from "./api.js";
import { badge, el, openDialog } from "./dom.js";
import { t } from "./words.js";

export function showDetail(audit, shownCase, kind, item, signOff) {
  const source = url(`audits/${audit.key}/working`, { case: shownCase.id, kind, name: item.name });
  const working = el("iframe", { src: source, title: t("working_out") });
  const form = item.verdict === "review" && signOffForm(audit, shownCase, (entry) => {
    signOff({ [kind]: item.name, ...entry });
    dialog.close();
  });
  const dialog = openDialog([item.verdict && badge(item.verdict), " ", item.label], working, form);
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

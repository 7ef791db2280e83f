// What a pack says about an example that differs from its document. It lapses once the design is changed.
import { button, el } from "./dom.js";
import { t } from "./form_words.js";
import { fingerprint } from "./sign_offs.js";
import { language } from "./words.js";

const remarksOf = (draft) => (draft.remarks && draft.remarks.madeFor === fingerprint(draft) ? draft.remarks : null);

export function remarksNotice(draft, results) {
  const remarks = remarksOf(draft);
  const show = () => results.querySelector(".why")?.closest("tr").scrollIntoView({ block: "center" });
  return remarks && el("p", { class: "notice" }, remarks.note[language()], " ", button(t("toDifferences"), show, { class: "link" }));
}

export function reasonFor(draft) {
  const reasons = remarksOf(draft)?.reasons ?? {};
  return ({ name }) => Object.hasOwn(reasons, name) && el("small", { class: "why" }, t("why"), reasons[name][language()]);
}

export function markReasons(root, draft) {
  const reason = reasonFor(draft);
  for (const old of root.querySelectorAll(".why")) old.remove();
  for (const line of root.querySelectorAll("[data-figure]")) line.append(reason({ name: line.dataset.figure }) || "");
}

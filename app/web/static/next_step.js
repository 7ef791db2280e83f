// One line under the verdict that says what to do about it.
import { el } from "./dom.js";
import { withWords } from "./words.js";

// In the order of the work: the first that any result has is the one shown.
const ADVICE = {
  invalid: ["Correct what the items marked “invalid” name.", "「計算不能」の項目に示された原因を直してください。"],
  missing: ["Fill in the tinted fields, from the top.", "色の付いた欄を、上から順に入力してください。"],
  ng: ["Click an item marked “NG” to see its formula and numbers.", "「NG」の項目名を押すと、式と数値を確かめられます。"],
  out_of_scope: ["An item marked “out of scope” cannot be signed off. If its inputs are right, check it by other means.", "「適用範囲外」は確認済みにできません。入力が正しければ、別の方法で検討してください。"],
  review: ["Click each item marked “review”, then sign it off or reject it.", "「要判断」の項目名を押し、確認済みにするか差し戻してください。"],
  ok: ["Fill in the cover at the top of the form, then save the book as PDF or Word.", "入力の先頭にある「表紙」を記入し、PDF か Word で計算書を保存してください。"],
};
const t = withWords(ADVICE);

export function nextStep({ verdict, cases = [] }) {
  const found = new Set(cases.flatMap((each) => [...each.checks, ...each.reported]).map((result) => result.verdict));
  const next = Object.keys(ADVICE).find((word) => (word === "ok" ? verdict === word : found.has(word)));
  return next && el("p", { class: "next" }, t(next));
}

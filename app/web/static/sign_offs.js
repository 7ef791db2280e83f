// Sign-offs. One that is tied to its inputs lapses by itself; for any other, the page notes the inputs of its time.
import { button, el, showFailure } from "./dom.js";
import { t } from "./words.js";

const SIGNER = "kuicheck.signer";
const subject = ({ check, reported, case: id }) => JSON.stringify([check, reported, id]);
const signOffs = (draft) => draft.design.sign_offs ?? [];
const untied = (draft) => signOffs(draft).filter((signOff) => !signOff.tied_to);

export function fingerprint(draft) {
  const isCover = (top) => top === "project" && !Array.isArray(draft.design.project);
  const matters = ([[top], value]) => !["title", "sign_offs"].includes(top) && !isCover(top) && (value !== "" || top === "cases");
  let hash = 0;
  for (const letter of [...draft.entries(), ...draft.entries(draft.files, ["files"])].filter(matters).map(String).sort().join("\n")) hash = (hash * 65599 + letter.codePointAt(0)) % 68719476731;
  return hash;
}

export function vouch(draft, given = untied(draft)) {
  const now = fingerprint(draft);
  for (const signOff of given) draft.signedFor[subject(signOff)] = now;
}

function outdated(draft) {
  const now = untied(draft).length && fingerprint(draft);
  return untied(draft).filter((signOff) => draft.signedFor[subject(signOff)] !== now);
}

const withdraw = (draft, gone) => draft.put(["sign_offs"], signOffs(draft).filter((signOff) => !gone.includes(signOff)));

// Nobody has judged a design that was changed from an example. Returns whether any sign-off went.
export function withdrawBorrowed(draft) {
  const gone = outdated(draft).filter((signOff) => draft.borrowed.includes(JSON.stringify(signOff)));
  if (gone.length) withdraw(draft, gone);
  return gone.length > 0;
}

export function outdatedNotice(draft, settled) {
  const old = outdated(draft);
  const choice = (word, act) => button(t(word), () => settled(act(draft, old)));
  return old.length > 0 && el("p", { class: "notice tools" }, `${t("outdated")} (${old.length})`, choice("stillHold", vouch), choice("withdraw", withdraw));
}

// `scope` holds further fields, such as which check or cases are meant.
export function signOffForm(scope, take) {
  const today = new Date().toLocaleDateString("sv");
  const entry = (name, attributes) => el("label", { class: name }, t(name), el("input", { name, required: true, pattern: ".*\\S.*", ...attributes }));
  const onsubmit = (event) => {
    event.preventDefault();
    sessionStorage.setItem(SIGNER, event.target.elements.by.value);
    take(Object.fromEntries(new FormData(event.target, event.submitter))).catch(showFailure);
  };
  return el("form", { class: "signing", onsubmit },
    entry("by", { autocomplete: "name", value: sessionStorage.getItem(SIGNER) }), entry("date", { type: "date", value: today }), entry("reason"), scope,
    el("button", { class: "primary" }, t("signOff")),
    el("button", { name: "outcome", value: "rejected" }, t("reject")));
}

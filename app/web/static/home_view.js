// The first page: the designs in this browser, the jobs, and then each pack with its checklists and examples.
import { ask, download, url } from "./api.js";
import { forget, keep } from "./attachments.js";
import { checklistTitle } from "./checklists.js";
import { button, el, fill, select, showFailure } from "./dom.js";
import { t } from "./home_words.js";
import { drawPictures, jobCards } from "./job_cards.js";
import { problemList } from "./results.js";
import { fingerprint, vouch } from "./sign_offs.js";
import { Draft } from "./store.js";
import { language } from "./words.js";

export function startDesign(opened) {
  const draft = Draft.create(opened);
  vouch(draft);
  if (draft.remarks) draft.remarks.madeFor = fingerprint(draft);
  draft.save();
  location.hash = `#/design/${draft.id}`;
}

export const startBlank = (checklist, more = {}) => startDesign({ name: `${checklist.split("/").at(-1)}.toml`, design: { checklist, ...more } });

export async function startExample(id) {
  const opened = await ask(`examples/${id.split("/").map(encodeURIComponent).join("/")}`);
  await Promise.all(Object.values(opened.files).map(keep));
  startDesign({ ...opened, borrowed: (opened.design.sign_offs ?? []).map((signOff) => JSON.stringify(signOff)) });
}

export class HomeView {
  constructor() {
    this.root = el("div", { class: "home" });
  }

  async open() {
    const { packs } = await ask("packs");
    const designs = el("section", { class: "kept" });
    drawDesigns(designs, packs);
    const jobs = jobCards(packs);
    const sections = packs.map(packSection);
    const jump = (pack, index) => pack.newest && button(pack.label, () => reveal(sections[index]), { title: pack.title });
    fill(this.root, el("header", {}, el("h1", {}, t("whichJob")), el("p", { class: "hint" }, t("jobsHint"))), designs, jobs,
      el("h2", { class: "second" }, t("singleChecklists")), el("p", { class: "hint" }, t("singleHint")),
      el("nav", { class: "tools" }, packs.map(jump)), sections, comparison(packs));
    await drawPictures(jobs);
  }
}

function reveal(section) {
  section.open = true;
  section.scrollIntoView();
  section.querySelector("summary").focus({ preventScroll: true });
}

function drawDesigns(root, packs) {
  const line = (draft) => {
    const title = draft.design.title || draft.name;
    const remove = () => {
      if (!confirm(`${t("remove")}: ${title}?`)) return;
      draft.remove();
      forget(Object.values(draft.files));
      drawDesigns(root, packs);
    };
    return el("tr", {},
      el("td", {}, el("a", { href: `#/design/${draft.id}` }, title)),
      el("td", {}, checklistTitle(packs, draft.design.checklist)),
      el("td", {}, new Date(draft.saved).toLocaleString(language())),
      el("td", {}, button(t("remove"), remove, { class: "quiet", "aria-label": `${t("remove")}: ${title}` })));
  };
  const drafts = Draft.all();
  root.hidden = !drafts.length;
  fill(root, el("h2", {}, t("yourDesigns")), el("div", {}, el("table", {}, drafts.map(line))));
}

function packSection(pack) {
  const example = ({ id, title, differs }) =>
    button([title, differs && el("small", {}, " ", t("hasDifferences"))], () => startExample(id).catch(showFailure), { class: "link", "data-example": id });
  const line = ({ name, title, examples }) => {
    const short = name.split("/").at(-1);
    const workbook = () => download("workbook", `${short}.xlsx`, { checklist: name }).catch(showFailure);
    return el("tr", {},
      el("td", {}, button(title, () => startBlank(name), { class: "link strong", "data-checklist": name })),
      el("td", { class: "examples" }, examples.map(example)),
      el("td", {}, button(t("workbook"), workbook, { class: "link", "aria-label": `${t("workbook")}: ${title}` })));
  };
  const headings = el("tr", {}, ["checklist", "examples", "manyCases"].map((word) => el("th", { scope: "col" }, t(word))));
  return el("details", { class: "pack", open: pack.newest },
    el("summary", {}, el("h2", {}, pack.title)),
    el("p", { class: "hint" }, pack.publisher, " ", el("code", {}, pack.id), " ", el("a", { href: url("book", { pack: pack.id }), target: "_blank" }, t("ruleBook")), " ",
      el("a", { href: `#/proof/${encodeURIComponent(pack.id)}`, "data-proof": pack.id }, t("proofTitle"))),
    !pack.shipped && el("p", { class: "notice" }, t("ownPack")),
    pack.caveat && el("p", { class: "notice" }, pack.caveat),
    problemList(pack.problems ?? []),
    el("table", {}, el("thead", {}, headings), el("tbody", {}, pack.checklists.map(line))));
}

function comparison(packs) {
  const older = packs.find((pack) => !pack.newest) ?? packs[0];
  const newer = packs.find((pack) => pack.id.split("@")[0] === older.id.split("@")[0]);
  const picker = (name, chosen) => el("label", {}, t(name), " ", select(packs.map(({ id, label }) => [id, label]), chosen.id, { name }));
  return el("section", {},
    el("h2", {}, t("compare")),
    el("form", { class: "tools", action: "/api/diff", target: "_blank" },
      picker("old", older), picker("new", newer), el("input", { type: "hidden", name: "lang", value: language() }), el("button", {}, t("showChanges"))));
}

// Checklists by their titles: to name one, and to choose one.
import { ask } from "./api.js";
import { button, el } from "./dom.js";
import { t } from "./home_words.js";

// A name without an edition means the newest, which is listed first.
function find(packs, name) {
  const matches = (checklist) => [checklist.name, checklist.name.replace(/@[^/]*/, "")].includes(name);
  const pack = packs.find(({ checklists }) => checklists.some(matches));
  return pack && { pack, ...pack.checklists.find(matches) };
}

export const checklistTitle = (packs, name) => find(packs, name)?.title ?? name;

// The packs that have jobs come first, in the order of those, and older editions last.
export function checklistPicker(packs, attributes, wanted = () => true) {
  const rank = (pack) => Math.min(...pack.jobs.map(({ order }) => order), pack.newest ? 1e6 : 2e6);
  const group = (pack) => {
    const isJob = ({ name }) => pack.jobs.some((job) => job.example && job.checklist === name);
    const checklists = pack.checklists.filter(wanted).toSorted((a, b) => isJob(b) - isJob(a));
    return checklists.length > 0 && el("optgroup", { label: pack.label }, checklists.map(({ name, title }) => el("option", { value: name }, title)));
  };
  return el("select", attributes, packs.toSorted((a, b) => rank(a) - rank(b)).map(group));
}

const WORDS_SHOWN = 8;

export async function likelyChecklists(packs, files, choose) {
  const { likely = [] } = await ask("likely-checklists", {}, { files }).catch(() => ({}));
  const line = ({ name, words }) => {
    const { title, pack } = find(packs, name);
    const shown = words.slice(0, WORDS_SHOWN).join(", ") + (words.length > WORDS_SHOWN ? ", …" : "");
    return el("li", {}, button(title, () => choose(name), { "data-likely": name }), " ", pack.label, el("small", {}, `${t("wordsKnown")} (${words.length}): ${shown}`));
  };
  return el("section", { class: "likely" }, el("h2", {}, t("whichChecklist")), el("p", { class: "hint" }, t(likely.length ? "likelyHint" : "noneLikely")), el("ul", {}, likely.map(line)));
}

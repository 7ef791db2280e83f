// The jobs that the packs offer, each with its drawing, its example and a blank form.
import { ask, fetched, upload } from "./api.js";
import { button, chooseFiles, el, fill, showFailure } from "./dom.js";
import { svgOf } from "./drawings.js";
import { startBlank, startExample } from "./home_view.js";
import { t } from "./home_words.js";
import { openFiles } from "./opening.js";
import { usualCases } from "./presets.js";
import { startTable } from "./table_view.js";

export function jobCards(packs) {
  const jobs = packs.flatMap((pack) => pack.jobs.map((job) => ({ ...job, pack }))).toSorted((a, b) => a.order - b.order);
  return el("div", { class: "jobs" }, jobs.map(card));
}

function card(job) {
  const action = (word, act, attributes) => {
    const onclick = async () => {
      made.classList.add("waiting");
      await Promise.resolve(act()).catch(showFailure);
      made.classList.remove("waiting");
    };
    return button(t(word), onclick, { "aria-label": `${t(word)}: ${job.title}`, ...attributes });
  };
  const openOwn = () => chooseFiles((files) => openFiles(files, {}).catch(showFailure));
  const actions = job.sheet
    ? [action("openSheet", openOwn, { class: "primary" }), action("openExampleSheet", () => startSheet(job))]
    : [action("openExample", () => startExample(job.example), { class: "primary" }), action("startBlank", () => startJob(job))];
  const made = el("article", { "data-job": job.example ?? job.sheet },
    el("div", { class: "picture", "data-pictured": job.example, "aria-hidden": "true" }, job.sheet && markedCells()),
    el("h2", {}, job.title),
    el("p", {}, job.summary, !job.sheet && el("small", {}, job.source)),
    el("p", { class: "tools" }, actions));
  return made;
}

async function startJob({ checklist }) {
  const cases = usualCases(await ask("form", { checklist }));
  startBlank(checklist, cases.length ? { cases } : {});
}

// A sheet as it comes back: yellow where a figure agrees, red where it differs.
function markedCells() {
  const marks = ["", "", "", "", "", "", "", "agrees", "agrees", "", "agrees", "agrees", "", "agrees", "differs"];
  return el("div", { class: "cells" }, marks.map((mark) => el("span", { class: mark })));
}

async function startSheet({ sheet, pack, checklist }) {
  const name = sheet.split("/").at(-1).replace(/\.csv$/, ".xlsx");
  startTable({ [name]: await upload(await fetched("example-sheet", { pack: pack.id, id: sheet })) }, { checklist, isExample: true });
}

// One at a time, and only while they are in sight, so that what the user opens does not wait for them.
export async function drawPictures(root) {
  for (const picture of root.querySelectorAll("[data-pictured]")) {
    if (!root.isConnected) return;
    const { svg } = await ask("example-drawing", { id: picture.dataset.pictured }).catch(() => ({}));
    if (svg) fill(picture, svgOf(svg));
  }
}

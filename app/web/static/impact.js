// What another edition of the rules makes of the open design.
import { ask, download, follow, url } from "./api.js";
import { badge, button, el, fill, listing, openDialog, progressBar, select, showFailure } from "./dom.js";
import { problemList } from "./results.js";
import { t } from "./words.js";

export async function openImpact({ draft, audit }) {
  const { own, others } = await ask(`audits/${audit.key}/editions`);
  const answer = el("div", { role: "status" });
  const adopt = (checklist) => {
    dialog.close();
    draft.set(["checklist"], checklist);
  };
  const run = async () => {
    const edition = picker.value;
    const isWanted = () => dialog.open && edition === picker.value;
    const watch = (progress) => isWanted() && Boolean(fill(answer, progressBar(progress)));
    watch({});
    const found = await follow(`audits/${audit.key}/impacts`, {}, { edition }, watch).catch((failure) => failure);
    if (isWanted()) fill(answer, found.moves ? results(found, adopt) : problemList(found.problems));
  };
  const picker = select(others.map(({ id, title }) => [id, title]), others.at(-1)?.id, { onchange: run });
  const dialog = openDialog(t("impact"),
    el("p", {}, `${t("ownEdition")}: ${own.title}`),
    others.length ? el("p", { class: "tools wide" }, el("label", {}, t("otherEdition"), " ", picker)) : el("p", { class: "notice" }, t("noOtherEdition")),
    answer);
  if (others.length) await run();
}

function results(found, adopt) {
  const side = (result) => (result ? [badge(result.verdict), ` ${result.ratio}`] : "–");
  const line = (move) => [move.case, move.clause, move.flips ? el("strong", {}, move.label) : move.label, side(move.old), side(move.new), el("small", {}, move.remark)];
  const save = (suffix, name) => button(name, () => download(`impacts/${found.key}/impact.${suffix}`).catch(showFailure), { title: t("download") });
  return [
    el("p", { class: "tools overall" }, badge(found.verdicts[0]), "→", badge(found.verdicts[1]), el("span", {}, found.summary)),
    el("p", { class: "tools" }, el("a", { href: url(`impacts/${found.key}/impact.html`), target: "_blank" }, t("viewReport")), save("pdf", "PDF"), save("docx", "Word"),
      button(t("adoptEdition"), () => adopt(found.checklist))),
    found.moves.length > 0 && listing([t("caseName"), t("clauseHeading"), t("check"), t("ownEdition"), t("otherEdition"), ""], found.moves.map(line)),
    found.unlisted > 0 && el("p", { class: "hint" }, `${t("moreInReport")}: ${found.unlisted}`),
    problemList(found.problems),
    found.remarks.map((remark) => el("p", { class: "hint" }, remark)),
  ];
}

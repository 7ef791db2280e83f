// A boring log, copied into a design's layers once the user has said where the design's ground begins.
import { ask } from "./api.js";
import { entryOf } from "./controls.js";
import { announce, el, fill, openDialog, problemText, select } from "./dom.js";
import { checklistOptions } from "./home_view.js";
import { problemList } from "./results.js";
import { Draft } from "./store.js";
import { t } from "./words.js";

const METRES = { unit: "m" };

export async function openLog(file, view) {
  const options = checklistOptions((await ask("packs")).packs, (checklist) => checklist.layered);
  const entry = (word, control) => el("label", { class: "field" }, t(word), control);
  const faults = el("div", { role: "alert" });
  const onsubmit = (event) => {
    event.preventDefault();
    const typed = Object.fromEntries(new FormData(form));
    const query = { ...typed, ground_depth: entryOf(METRES, typed.ground_depth), down_to: entryOf(METRES, typed.down_to), name: file.name };
    query.checklist ??= view.form.name;
    ask("boring", query, file).then((ground) => take(ground, query.checklist), (failure) => fill(faults, problemList(failure.problems)));
  };
  const take = (ground, checklist) => {
    const draft = view.draft ?? Draft.create({ name: `${checklist.split("/").at(-1)}.toml`, design: { checklist } });
    const replaces = draft.design[ground.table]?.length || draft.design[ground.tests.table]?.length || draft.design.boring || Object.keys(ground.inputs).some((name) => draft.get(["inputs", name]));
    if (replaces && !confirm(t("replaceLayers"))) return;
    draft.put(["boring"], "");
    if (ground.table) draft.put([ground.table], ground.rows);
    if (ground.tests.table) draft.put([ground.tests.table], ground.tests.rows);
    for (const [name, text] of Object.entries(ground.inputs)) draft.put(["inputs", name], text);
    const waterStays = !ground.inputs.groundwater_depth && draft.get(["inputs", "groundwater_depth"]);
    draft.captions = { [ground.table]: ground.titles };
    draft.save();
    dialog.close();
    const tell = () => announce([`${file.name}: ${t("logCopied")}`, ...(waterStays ? [t("waterStays")] : []), ...ground.warnings.map(problemText)], "info");
    if (view.draft) {
      view.draw();
      return tell();
    }
    addEventListener("hashchange", tell, { once: true });
    location.hash = `#/design/${draft.id}`;
  };
  const form = el("form", { class: "asking", onsubmit },
    !view.draft && entry("checklist", select(options, options[0]?.[0], { name: "checklist" })),
    entry("groundDepth", el("input", { name: "ground_depth", required: true })),
    entry("downTo", el("input", { name: "down_to" })),
    entry("nLimit", el("input", { name: "n_limit" })),
    entry("water", select([["", ""], ...["shallowest", "deepest", "first", "last"].map((rule) => [rule, t(rule)])], "", { name: "water" })),
    faults,
    el("p", {}, el("button", { class: "primary" }, t("takeLayers"))));
  const dialog = openDialog(`${t("boringLog")}: ${file.name}`, form);
}

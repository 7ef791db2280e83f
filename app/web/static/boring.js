// Choosing which part of a boring log a design takes, with the log's column in sight.
import { ask } from "./api.js";
import { attach } from "./attachments.js";
import { checklistPicker } from "./checklists.js";
import { entryOf } from "./controls.js";
import { announce, el, fill, openDialog, reveal, select } from "./dom.js";
import { svgOf } from "./drawings.js";
import { problemList } from "./results.js";
import { Draft } from "./store.js";
import { t } from "./words.js";

const METRES = { unit: "m" };
const THIN = "1 m";
const PAUSE_MS = 200;

// `kept` is the design's own [boring], if this is its log and only the depths are to change.
export async function openLog(file, view, kept = null) {
  const picker = !view.draft && checklistPicker((await ask("packs")).packs, { name: "checklist" }, (checklist) => checklist.layered);
  const entry = (word, control) => el("label", { class: "field" }, t(word), control);
  const box = (name, more = {}) => el("input", { name, value: kept?.[name] ?? "", autocomplete: "off", ...more });
  const [faults, picture, identity, rule] = [el("div", { role: "alert" }), el("div", { class: "column" }), el("p"), el("span")];
  const settings = () => {
    const { ground_depth, down_to, n_limit, water, thin_layers = "" } = Object.fromEntries(new FormData(form));
    return { ground_depth: entryOf(METRES, ground_depth), down_to: entryOf(METRES, down_to), n_limit: n_limit.trim(), water, thin_layers };
  };
  const refuse = (failure) => fill(faults, problemList(failure.problems));
  let [timer, latest] = [0, 0];
  const redraw = async () => {
    const mine = ++latest;
    const { ground_depth, down_to } = settings();
    const shown = await ask("boring/column", { ground_depth, down_to, name: file.name }, file).catch((failure) => failure);
    if (mine !== latest) return;
    if (!shown.svg) return refuse(shown);
    fill(picture, svgOf(shown.svg));
    fill(faults, problemList(shown.warnings));
    for (const [name, isAsked] of Object.entries(shown.asks)) form.elements[name].parentElement.classList.toggle("needed", isAsked);
    identity.textContent = shown.identity.join(" / ");
    rule.textContent = `${t("thinLayers")}${thin.value}${t("thinLayersTake")}${shown.thin_rule}`;
  };
  const onsubmit = (event) => {
    event.preventDefault();
    clearTimeout(timer);
    latest += 1;
    const checklist = form.elements.checklist?.value ?? view.form.name;
    ask("boring", { ...settings(), checklist, name: file.name }, file).then((ground) => take(ground, checklist)).catch(refuse);
  };
  const take = async (ground, checklist) => {
    const key = await attach(file);
    const draft = view.draft ?? Draft.create({ name: `${checklist.split("/").at(-1)}.toml`, design: { checklist } });
    if (!kept) {
      const own = [[ground.table], [ground.tests.table], ["boring"], ...Object.keys(ground.inputs).map((name) => ["inputs", name])];
      const typed = own.filter((path) => Object.keys(draft.get(path) ?? "").length);
      if (typed.length && !confirm(t("replaceLayers"))) return;
      for (const path of typed) draft.put(path, "");
      draft.captions = {};
    }
    draft.files[file.name] = key;
    for (const [name, text] of Object.entries({ file: file.name, ground_elevation: "", ...settings() })) draft.put(["boring", name], text);
    const waterStays = !kept && !ground.inputs.groundwater_depth && draft.get(["inputs", "groundwater_depth"]);
    draft.save();
    dialog.close();
    const tell = () => announce([`${file.name}: ${t("logTaken")}`, ...(waterStays ? [t("waterStays")] : [])], "info");
    if (view.draft) {
      view.draw();
      view.fields.querySelectorAll(`fieldset[data-name="${CSS.escape(ground.table)}"]`).forEach(reveal);
      return tell();
    }
    addEventListener("hashchange", tell, { once: true });
    location.hash = `#/design/${draft.id}`;
  };
  const oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(redraw, PAUSE_MS);
  };
  const thin = el("input", { type: "checkbox", name: "thin_layers", value: kept?.thin_layers || THIN, checked: Boolean(kept?.thin_layers) });
  const form = el("form", { class: "asking", onsubmit },
    picker && entry("checklist", picker),
    entry("groundDepth", box("ground_depth", { required: true, oninput })),
    entry("downTo", box("down_to", { oninput })),
    entry("nLimit", box("n_limit")),
    entry("water", select([["", ""], ...["shallowest", "deepest", "first", "last"].map((name) => [name, t(name)])], kept?.water ?? "", { name: "water" })),
    el("label", { class: "tick" }, thin, rule),
    faults,
    el("p", {}, el("button", { class: "primary" }, t("takeLayers"))));
  form.elements.ground_depth.parentElement.classList.add("needed");
  const dialog = openDialog(`${t("boringLog")}: ${file.name}`, identity, el("div", { class: "log" }, form, picture));
  await redraw();
}

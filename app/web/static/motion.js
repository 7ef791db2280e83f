// The control for a ground motion: its file, and what the file itself does not say.
import { attach } from "./attachments.js";
import { button, chooseFiles, el, openDialog, showFailure } from "./dom.js";
import { t } from "./words.js";

export const MOTION_SETTINGS = ["component", "unit", "step"];

export function motionPicker(draft, path, common) {
  const entry = () => (typeof draft.get(path) === "object" ? draft.get(path) : { file: draft.get(path) });
  const show = () => {
    picker.textContent = entry().file || t("chooseFile");
    settings.textContent = MOTION_SETTINGS.map((key) => entry()[key]).filter(Boolean).join(", ") || t("settings");
    settings.hidden = !entry().file;
  };
  const store = (value) => {
    draft.set(path, value);
    show();
  };
  // The settings go with the file that they were for.
  const take = async ([file]) => {
    const key = await attach(file);
    const uses = [...draft.entries()].filter(([, text]) => text === file.name).length - (entry().file === file.name);
    if (uses && (draft.files[file.name] ?? key) !== key) throw { problems: [{ message: t("sameName") + file.name }] };
    const isSame = entry().file === file.name && (draft.files[file.name] ?? key) === key;
    draft.files[file.name] = key;
    store(isSame ? draft.get(path) : file.name);
  };
  const ask = () => {
    const onsubmit = (event) => {
      event.preventDefault();
      const typed = [...new FormData(event.target)].filter(([, text]) => text.trim());
      store({ file: entry().file, ...Object.fromEntries(typed) });
      dialog.close();
    };
    const fields = MOTION_SETTINGS.map((name) => el("label", { class: "field" }, t(name), el("input", { name, value: entry()[name] })));
    const dialog = openDialog(entry().file, el("form", { class: "asking", onsubmit }, fields, el("p", {}, el("button", { class: "primary" }, t("apply")))));
  };
  const picker = button("", () => chooseFiles((files) => take(files).catch(showFailure), false), common);
  const settings = button("", ask, { class: "link settings" });
  show();
  return [picker, settings];
}

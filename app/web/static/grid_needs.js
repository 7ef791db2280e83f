// What a grid still lacks, said below it, since its last columns may be out of sight.
import { button, el, fill, goTo, keepingFocus } from "./dom.js";
import { t } from "./form_words.js";

export function markGrids(root) {
  for (const scroll of root.querySelectorAll(".grid > .scroll")) {
    const lacksRows = scroll.closest(".wanted") && ![...scroll.querySelectorAll("input, select")].some(({ value }) => value);
    const needed = (name) => scroll.querySelector(`.needed[data-name="${CSS.escape(name)}"] [data-focus]`);
    const link = ({ dataset: { name }, firstChild }) =>
      needed(name) && button(firstChild.textContent, () => goTo(needed(name)), { class: "link need", "data-focus": `column ${name}` });
    const links = [...scroll.querySelectorAll("th[data-name]")].map(link).filter(Boolean);
    const line = scroll.parentElement.querySelector(".needs") ?? el("p", { class: "needs hint" });
    if (!line.isConnected) scroll.parentElement.append(line);
    const said = lacksRows ? [t("needsRows")] : links.length ? [t("needsColumns"), el("span", {}, links)] : [];
    // An audit often ends between the press and the release of a click, which a replaced link would lose.
    if (said.map((part) => part.textContent ?? part).join("") !== line.textContent) keepingFocus(line, () => fill(line, said));
  }
}

// The design's drawings, redrawn as it is typed. The one that shows the field in hand comes to the front.
import { ask } from "./api.js";
import { button, el, fill, focusOn, keepingFocus } from "./dom.js";
import { t } from "./words.js";

const FOLDED = "kuicheck.drawingsFolded";

// The server writes it, with all text escaped.
export const svgOf = (markup) => document.importNode(new DOMParser().parseFromString(markup, "image/svg+xml").documentElement, true);

export class DrawingPanel {
  constructor(draft, fields) {
    Object.assign(this, { draft, fields, drawings: [], chosen: "", editing: [], caseId: "" });
    this.caption = el("small");
    this.tabs = el("div", { class: "tabs" });
    this.picture = el("div", { class: "picture", onclick: (event) => this.goTo(event.target.closest("[data-inputs]")) });
    const ontoggle = () => (this.root.open ? sessionStorage.removeItem(FOLDED) : sessionStorage.setItem(FOLDED, "yes"));
    this.root = el("details", { class: "drawings", open: !sessionStorage.getItem(FOLDED), hidden: true, ontoggle },
      el("summary", {}, t("drawings"), " ", this.caption), this.tabs, this.picture);
    fields.addEventListener("focusin", (event) => this.edit(event.target.closest("[data-path]")));
    fields.addEventListener("focusout", () => this.edit(null));
  }

  // One request at a time, and then one more if the design has changed meanwhile.
  async redraw(pause = 0) {
    this.isStale = true;
    if (this.root.ariaBusy === "true") return;
    this.root.ariaBusy = "true";
    while (this.isStale) {
      if (pause) await new Promise((resume) => setTimeout(resume, pause));
      this.isStale = false;
      const { caseId } = this;
      const { drawings = [] } = await ask("drawings", { case: caseId }, this.draft.body).catch(() => ({}));
      this.drawings = drawings.map(({ name, title, svg }) => ({ name, title, svg: svgOf(svg) }));
      fill(this.caption, caseId);
      this.show();
    }
    this.root.ariaBusy = "false";
  }

  followResults(id) {
    if (!this.isInCase) this.showCase(id);
  }

  showCase(id) {
    if (id === this.caseId) return;
    this.caseId = id;
    this.redraw();
  }

  edit(holder) {
    const name = holder?.dataset.name;
    const path = name ? JSON.parse(holder.dataset.path) : [];
    this.editing = name ? [name, `${name}:${path.at(-2)}`] : [];
    this.isInCase = path[0] === "cases";
    if (this.isInCase) this.showCase(this.draft.get(["cases", path[1], "id"]) ?? "");
    this.show();
  }

  partsFor(drawing) {
    return [...drawing.svg.querySelectorAll("[data-inputs]")].filter((part) => part.dataset.inputs.split(" ").some((name) => this.editing.includes(name)));
  }

  show() {
    const current = this.drawings.find(({ name }) => name === this.chosen) ?? this.drawings[0];
    const shown = [current, ...this.drawings].find((drawing) => drawing && this.partsFor(drawing).length) ?? current;
    // It keeps its place while the design cannot be read, so that the results do not jump.
    this.root.hidden &&= !shown;
    this.chosen = shown?.name ?? this.chosen;
    for (const part of shown?.svg.querySelectorAll(".editing") ?? []) part.classList.remove("editing");
    for (const part of shown ? this.partsFor(shown) : []) part.classList.add("editing");
    // Replacing what is under the pointer would swallow the click that took the focus from a field.
    if (!shown) fill(this.picture, el("p", { class: "hint" }, t("noDrawing")));
    else if (this.picture.firstChild !== shown.svg) fill(this.picture, shown.svg);
    const titles = this.drawings.map(({ name, title }) => name + title).join();
    if (titles !== this.titles) keepingFocus(this.tabs, () => fill(this.tabs, this.drawings.map((drawing) => this.tab(drawing))));
    this.titles = titles;
    for (const tab of this.tabs.children) tab.ariaPressed = String(tab.dataset.drawing === this.chosen);
  }

  tab({ name, title }) {
    return button(title, () => ((this.chosen = name), this.show()), { "data-drawing": name, "data-focus": `drawing ${name}` });
  }

  goTo(part) {
    for (const input of part?.dataset.inputs.split(" ") ?? []) {
      const [name, row] = input.split(":");
      const controls = [...this.fields.querySelectorAll(`.control[data-name="${CSS.escape(name)}"]`)];
      if (controls.some(({ dataset }) => (!row || JSON.parse(dataset.path).at(-2) === Number(row)) && focusOn(dataset.path))) return;
    }
  }
}

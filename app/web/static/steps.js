// A long form, one step at a time, under a bar that says what each step still lacks.
import { button, el, fill, goTo, keepingFocus, update } from "./dom.js";
import { t } from "./form_words.js";

const ALL = "all";
const shown = (root, selector) => [...root.querySelectorAll(selector)].filter((part) => !part.closest("[hidden]"));

export class Steps {
  constructor(draft, fields) {
    Object.assign(this, { fields, key: `kuicheck.step.${draft.id}`, sections: [] });
    this.chosen = sessionStorage.getItem(this.key) ?? "0";
    this.bar = el("nav", { class: "steps", "aria-label": t("steps"), hidden: true });
    this.foot = el("p", { class: "tools" });
    fields.addEventListener("reveal", ({ target }) => {
      const section = target.closest(".step.away");
      if (section) this.choose(section.dataset.step);
    });
  }

  // `first` opens the form and `last` closes it. Each of `parts` has its step and its rank there.
  arrange(titles, first, parts, last) {
    this.sections = [];
    if (!titles.length) return fill(this.fields, first, parts.map(({ content }) => content), last);
    const section = (title, number, ...content) => el("section", { class: "step", "data-step": number, "data-title": title, "aria-label": title, tabindex: -1 }, content);
    const within = (number) => parts.filter(({ step }) => step === number).sort((a, b) => a.rank - b.rank).map(({ content }) => content);
    this.sections = [
      ...titles.map((title, number) => section(title, number, number === 0 && first, within(number))),
      section(t("lastStep"), titles.length, el("p", { class: "hint" }, t("judgeHint")), last, within(titles.length)),
    ];
    fill(this.fields, this.sections);
    this.draw();
  }

  choose(step) {
    this.chosen = step;
    sessionStorage.setItem(this.key, step);
    this.draw();
  }

  turnTo(step) {
    this.choose(step);
    scrollBy(0, Math.min(0, this.fields.getBoundingClientRect().top - this.bar.getBoundingClientRect().bottom));
  }

  // After the form is marked. Without the `cases` of an audit that could read it, nothing is known to be done.
  count(cases) {
    if (cases.length) {
      const open = cases.flatMap((each) => [...each.checks, ...each.reported]).filter(({ verdict }) => verdict === "review");
      Object.assign(this, { isCounted: true, toJudge: new Set(open.map(({ name }) => name)).size });
    }
    this.draw();
  }

  // The empty fields that a check needs. A table that is wanted as a whole counts as one.
  needed(section) {
    const tables = shown(section, ".wanted").filter((table) => !table.querySelector(".needed"));
    return [...shown(section, ".needed"), ...tables].map((part) => shown(part, "[data-focus]")[0]).filter(Boolean);
  }

  toEmptyField() {
    const inSight = this.sections.filter((section) => !section.matches(".away"));
    const [first] = [...inSight, ...this.sections].flatMap((section) => this.needed(section));
    if (first) goTo(first);
  }

  state(section) {
    const left = this.needed(section).length;
    if (section.querySelector(".problem")) return el("small", { class: "faulty" }, t("toMend"));
    if (left) return el("small", { class: "open" }, t("left") + left);
    if (section === this.sections.at(-1)) return this.toJudge > 0 && el("small", { class: "open" }, t("toJudge") + this.toJudge);
    return this.isCounted && el("small", { class: "done", role: "img", "aria-label": t("stepDone") }, "✓");
  }

  draw() {
    const steps = this.sections.filter((section) => shown(section, "fieldset").length > 0);
    const current = this.chosen === ALL ? null : (steps.find(({ dataset }) => dataset.step === this.chosen) ?? steps[0]);
    for (const section of this.sections) section.classList.toggle("away", Boolean(current) && section !== current);
    for (const part of [this.bar, this.foot]) update(part, "hidden", !steps.length);
    const turn = ({ dataset: { step } }) => () => (this.turnTo(step), this.sections[step].focus({ preventScroll: true }));
    const tab = (section, index) =>
      button([el("b", {}, index + 1), section.dataset.title, this.state(section)], () => this.turnTo(section.dataset.step),
        { "aria-current": section === current && "step", "data-focus": `step ${section.dataset.step}` });
    const all = button(t("allSteps"), () => this.turnTo(this.chosen === ALL ? "0" : ALL), { class: "link", "aria-pressed": String(!current), "data-focus": "all steps" });
    const at = steps.indexOf(current);
    const [before, after] = current ? [steps[at - 1], steps[at + 1]] : [];
    const isOpen = steps.some((section) => this.needed(section).length);
    patch(this.bar, [...steps.map(tab), all]);
    patch(this.foot, [
      before && button(t("back"), turn(before), { "data-focus": `back ${before.dataset.step}` }),
      after && button(t("next") + after.dataset.title, turn(after), { class: "primary", "data-focus": `next ${after.dataset.step}` }),
      isOpen && button(t("nextNeeded"), () => this.toEmptyField(), { class: "link", "data-focus": "empty" }),
    ].filter(Boolean));
  }
}

// An audit often ends between the press and the release of a click, which a replaced button would lose.
function patch(root, buttons) {
  const old = [...root.children];
  const isSame = old.length === buttons.length && old.every((each, index) => each.dataset.focus === buttons[index].dataset.focus);
  if (!isSame) return keepingFocus(root, () => fill(root, buttons));
  old.forEach((each, index) => {
    each.ariaCurrent = buttons[index].ariaCurrent;
    each.ariaPressed = buttons[index].ariaPressed;
    fill(each, [...buttons[index].childNodes]);
  });
}

// Elements are built from nodes and never from markup, so a user's text stays text.
import { t } from "./words.js";

export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  return fill(element, children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

// As `fill`, but the children that stay are not touched, so the browser need not lay them out again.
export function refill(element, ...children) {
  const wanted = children.flat(Infinity).filter(Boolean);
  const staying = new Set(wanted);
  for (const child of [...element.childNodes]) if (!staying.has(child)) child.remove();
  let next = element.firstChild;
  for (const child of wanted) {
    if (child === next) next = next.nextSibling;
    else element.insertBefore(child, next);
  }
  return element;
}

// Setting a property restyles its element even if the value is the same.
export function update(target, property, value) {
  if (target[property] !== value) target[property] = value;
}

export const button = (label, onclick, attributes = {}) =>
  el("button", { type: "button", onclick, ...attributes }, label);

export function select(options, value, attributes = {}) {
  const element = el("select", attributes, options.map(([name, label]) => el("option", { value: name }, label)));
  element.value = value;
  return element;
}

export const badge = (verdict) => el("span", { class: `verdict ${verdict}` }, t(verdict));

// An empty heading is that of a column of remarks or buttons.
export function listing(headings, rows, attributes = {}) {
  const head = el("tr", {}, headings.map((text) => (text ? el("th", { scope: "col" }, text) : el("td"))));
  const line = (cells) => el("tr", {}, cells.map((cell) => el("td", {}, cell)));
  return el("div", { class: "scroll listing" }, el("table", attributes, el("thead", {}, head), el("tbody", {}, rows.map(line))));
}

export function symbol(text) {
  const [, base, subscript] = /^([^_]*)_?(.*)$/.exec(text ?? "");
  return base && el("var", {}, base, subscript && el("sub", {}, subscript));
}

export const problemText = (problem) =>
  [problem.place && `${problem.place}:`, problem.message, problem.remedy].filter(Boolean).join(" ").replaceAll("`", "");

export function announce(lines, kind = "error") {
  const alerts = document.getElementById("alerts");
  const close = button(t("close"), () => fill(alerts));
  fill(alerts, lines.length > 0 && el("div", { class: kind }, el("ul", {}, lines.map((line) => el("li", {}, line))), close));
}

export const showFailure = (failure) => announce(failure.problems?.map(problemText) ?? [String(failure)]);

export function progressBar({ done, total, label }) {
  const bar = el("progress", { max: total || null, value: total ? done : null, "aria-label": t("working") });
  return el("p", { class: "progress" }, bar, " ", label || t("working"));
}

export function openDialog(title, ...content) {
  const heading = el("header", {}, el("h2", { id: "dialog-title" }, title), button(t("close"), () => dialog.close()));
  const dialog = el("dialog", { "aria-labelledby": "dialog-title", onclose: () => dialog.remove() }, heading, content);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

export function chooseFiles(take, multiple = true) {
  const picker = el("input", { type: "file", multiple, onchange: () => take([...picker.files]) });
  picker.click();
}

// Drawing again must not throw a keyboard user back to the top of the page.
export function keepingFocus(root, draw) {
  const id = root.contains(document.activeElement) && document.activeElement.dataset.focus;
  draw();
  if (id) focusOn(id, root);
}

export function focusOn(id, root = document) {
  const target = root.querySelector(`[data-focus="${CSS.escape(id)}"]`);
  return Boolean(target) && goTo(target);
}

// Whatever keeps an element out of sight, as a step of a form does, listens for "reveal".
export function reveal(target) {
  if (target.closest("[hidden]")) return;
  target.closest("details:not([open])")?.setAttribute("open", "");
  target.dispatchEvent(new Event("reveal", { bubbles: true }));
}

export function goTo(target) {
  reveal(target);
  target.focus();
  return target === document.activeElement;
}

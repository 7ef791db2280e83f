// The bar at the top, the choice of view, and files dropped anywhere.
import { ask } from "./api.js";
import { DesignView } from "./design_view.js";
import { announce, button, chooseFiles, el, fill, keepingFocus, showFailure } from "./dom.js";
import { HomeView } from "./home_view.js";
import { openFiles } from "./opening.js";
import { ProofView } from "./proof_view.js";
import { Draft, isStorageOf } from "./store.js";
import { TableView } from "./table_view.js";
import { language, setLanguage, t } from "./words.js";

let view = null;

function drawBar() {
  const other = language() === "ja" ? "en" : "ja";
  const change = () => {
    setLanguage(other, true);
    route();
  };
  const bar = document.getElementById("bar");
  keepingFocus(bar, () =>
    fill(bar,
      el("a", { href: "#/", class: "brand" }, "kuicheck"),
      el("span", { class: "hint" }, t("dropHint")),
      button(t("openFile"), () => chooseFiles(take), { id: "open" }),
      el("a", { href: "/manual/", target: "_blank", hreflang: "ja" }, t("manual")),
      button(other === "ja" ? "日本語" : "English", change, { lang: other, id: "language", "data-focus": "language" })));
}

const take = (files) => openFiles(files, view).catch(showFailure);

function route() {
  const [, kind, id] = location.hash.split("/");
  const draft = kind === "design" && Draft.load(id);
  view?.close?.();
  // A dialog left open would write the design as it was over what it is now.
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  view = draft ? new DesignView(draft) : kind === "table" ? new TableView(id) : kind === "proof" ? new ProofView(id) : new HomeView();
  drawBar();
  fill(document.getElementById("view"), view.root);
  view.open().catch(showFailure);
}

addEventListener("hashchange", () => {
  announce([]);
  route();
  document.getElementById("view").focus({ preventScroll: true });
  scrollTo(0, 0);
});
// The same design in another tab would otherwise overwrite what was typed there.
addEventListener("storage", (event) => {
  if (!view?.draft || !isStorageOf(event, view.draft)) return;
  announce([]);
  route();
});
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  take([...event.dataTransfer.files]);
});

// The page ends above the banner, so that the banner covers nothing.
const banner = document.getElementById("alerts");
new ResizeObserver(() => {
  document.documentElement.style.setProperty("--banner", `${Math.ceil(banner.getBoundingClientRect().height)}px`);
  const typing = document.activeElement.closest("main :is(input, select, button)");
  if (typing?.getBoundingClientRect().bottom > banner.offsetTop) typing.scrollIntoView({ block: "nearest" });
}).observe(banner);

setLanguage(localStorage.getItem("kuicheck.language") ?? (await ask("settings")).language);
route();

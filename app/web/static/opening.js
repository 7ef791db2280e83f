// What a dropped or chosen file is, and where it goes.
import { ask, upload } from "./api.js";
import { attach, keep } from "./attachments.js";
import { openLog } from "./boring.js";
import { announce } from "./dom.js";
import { startDesign } from "./home_view.js";
import { startTable } from "./table_view.js";
import { t } from "./words.js";

const isSignOffs = (file) => file.name.endsWith(".sign-offs.toml");
const isMap = (file) => /\.map( ?\(\d+\))?\.toml$/i.test(file.name);
const isDesign = (file) => /\.toml(\.txt)?$/i.test(file.name) && !isSignOffs(file) && !isMap(file);
const isJob = (file) => /\.kuicheck$/i.test(file.name);
const isLog = (file) => /\.xml$/i.test(file.name);
const isTable = (file) => /\.(csv|tsv|txt|xlsx|xlsm|xls|parquet|pq)$/i.test(file.name) && !isDesign(file) || isSignOffs(file) || isMap(file);

export async function openFiles(files, view) {
  announce([]);
  if (files.some(isJob)) return files.length > 1 ? announce([t("oneJob")]) : openJob(files[0]);
  const designs = files.filter(isDesign);
  if (designs.length > 1) return announce([t("oneDesign")]);
  const opened = designs.length ? await ask("designs", { name: designs[0].name }, designs[0]) : view.draft;
  const rest = await attachNamed(opened, files.filter((file) => !isDesign(file)));
  const unknown = rest.filter((file) => !isLog(file) && !isTable(file));
  if (unknown.length) return announce([t("unknownFile") + unknown.map((file) => file.name).join(", ")]);
  if (view.addMap && files.length === 1 && isMap(files[0])) return view.addMap(files[0].name, await upload(files[0]));
  if (rest.some(isTable)) {
    const keys = [...rest.filter(isTable), ...designs].map(async (file) => [file.name, await upload(file)]);
    return startTable(Object.fromEntries(await Promise.all(keys)));
  }
  if (designs.length && rest.length) return announce([t("logAfterDesign") + rest.map((file) => file.name).join(", ")]);
  if (rest.length > 1) return announce([t("oneLog")]);
  if (designs.length) startDesign(opened);
  else if (rest.length) await openLog(rest[0], view);
  else view.draft.save();
}

async function openJob(file) {
  const opened = await ask("job-files", { name: file.name }, file);
  await Promise.all(Object.values(opened.files).map(keep));
  startDesign(opened);
}

// A file that the design names, such as a ground motion, is attached to it. Returns the others.
async function attachNamed(opened, files) {
  const texts = (value) => (typeof value === "object" ? Object.values(value).flatMap(texts) : [value]);
  const words = opened ? [...new Set(texts(opened.design))] : [];
  const rest = [];
  for (const file of files) {
    const names = words.filter((word) => word.split(/[/\\]/).at(-1) === file.name);
    if (names.length > 1) throw { problems: [{ message: t("sameName") + names.join(", ") }] };
    if (names.length) opened.files[names[0]] = await attach(file);
    else rest.push(file);
  }
  return rest;
}

// Cells copied from Excel, laid into a grid from the cell that has the focus.
import { entryOf, folded } from "./controls.js";

export function cellsOf(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r?\n|\r|$)/y;
  for (let match; (match = cell.exec(text)); ) {
    rows.at(-1).push(match[1]?.replaceAll('""', '"') ?? match[2]);
    if (!match[3]) break;
    if (match[3] !== "\t") rows.push([]);
  }
  while (rows.length && rows.at(-1).every((text) => !text.trim())) rows.pop();
  return rows;
}

const plain = (text) => text.normalize("NFKC").trim();
const isBlank = (text = "") => /^[-―—−‐ー]?$/.test(plain(text));
const isNumeric = (text) => /^\W?[φΦ]?\.?\d(?!\/[a-z])/.test(plain(text));
const squeezed = (text) => plain(text).replace(/[\s_]/g, "");

// "Thickness [cm]", "(cm)", "Thickness cm" and "cm" each end in a unit.
function nameAndUnit(text) {
  const bracketed = /^(.*?)\s*[[(〔]([^[(]*)[\])〕]$/s.exec(plain(text));
  const [, name, unit] = bracketed ?? /^(?:(.*\S)\s+)?((?:1\/)?[a-z%°度][\w/*·・^-]*)$/is.exec(plain(text)) ?? [];
  return { name: name ?? "", unit: /^[-1]?$/.test(unit ?? "none") ? "" : unit };
}

function named(name, fields) {
  const words = (field) => [field.key, ...field.labels].filter(Boolean).flatMap((word) => [word, word + (field.symbol ?? "")]);
  const byLabel = fields.filter((field) => words(field).some((word) => folded(squeezed(word)) === folded(squeezed(name))));
  const found = byLabel.length ? byLabel : fields.filter((field) => field.symbol && squeezed(field.symbol) === squeezed(name));
  return found.length === 1 ? found[0] : null;
}

function headed(text, fields) {
  const { name, unit } = nameAndUnit(text);
  if (named(text, fields)) return { field: named(text, fields) };
  return named(name, fields) && { field: named(name, fields), unit };
}

// Headings may stand under a title. A row with a number is data, though its case be named like a symbol.
function rowsDownToHeadings(rows, fields) {
  const isNumber = (text) => isNumeric(text) && !/[\p{sc=Han}\p{sc=Katakana}]/u.test(text);
  for (const [index, cells] of rows.slice(0, Math.min(3, rows.length - 1)).entries()) {
    if (cells.some((text) => isNumber(text) && !headed(text, fields))) break;
    if (cells.some((text) => headed(text, fields))) return index + 1;
    if (cells.filter((text) => !isBlank(text)).length > 1) break;
  }
  return 0;
}

// A row of units, or of headings that name no field, has words where numbers belong and no option.
function isCaption(cells, columns) {
  const filled = columns.map((column, index) => ({ ...column, text: cells[index] })).filter(({ field, text }) => field && !isBlank(text));
  const numbers = filled.filter(({ field }) => field.kind === "number");
  const isOption = ({ field, text }) => field.options?.some(({ name }) => name === entryOf(field, text));
  return numbers.length > 0 && !numbers.some(({ text }) => isNumeric(text)) && !filled.some(isOption);
}

// Under a row of headings the columns may come in any order. Blank lines keep their place, so that
// columns pasted one after another stay in step.
export function paste(draft, path, pasted, { row, visible, all, newRow }) {
  const width = pasted.reduce((most, cells) => Math.max(most, cells.length), 0);
  const rows = pasted.map((cells) => Array.from({ length: width }, (_, index) => cells[index] ?? ""));
  const titles = rows.splice(0, rowsDownToHeadings(rows, all)).at(-1);
  const found = titles ? titles.map((text) => headed(text, all)) : rows[0].map((_, index) => visible[index] && { field: visible[index] });
  const columns = found.map((column, index) => found.findIndex((other) => other?.field === column?.field) === index && column);
  const captions = [];
  while (rows.length > 1 && captions.length < 2 && isCaption(rows[0], columns)) {
    captions.push(rows.shift());
    captions.at(-1).forEach((text, index) => {
      if (columns[index]?.field.kind === "number" && !isBlank(text)) columns[index].unit = nameAndUnit(text).unit ?? columns[index].unit;
    });
  }
  rows.forEach((cells, offset) => {
    const place = [...path, row + offset];
    if (!draft.get(place)) draft.put(place, cells.every((text) => isBlank(text)) ? {} : newRow());
    columns.forEach((column, index) => {
      if (column) draft.put([...place, column.field.key], isBlank(cells[index]) ? "" : entryOf(column.field, cells[index], column.unit));
    });
  });
  const firstText = (index) => [titles || [], ...rows].map((cells) => cells[index]).find((text) => !isBlank(text));
  return {
    skipped: columns.map((column, index) => !column && firstText(index)).filter(Boolean),
    captions: captions.map((cells) => cells.filter((text) => !isBlank(text)).join(", ")),
    below: row === 0 && rows.length > 1 && width > 1 ? draft.get(path).length - rows.length : 0,
  };
}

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

// "Thickness [cm]" gives the field and the unit of its column.
function headed(text, fields) {
  const named = (name) => fields.find((field) => [field.key, ...field.labels].some((word) => word && folded(word).replace(/\s/g, "") === folded(name).replace(/\s/g, "")));
  const [, name, unit] = /^(.*?)\s*[[(]([^[(]*)[\])]$/s.exec(text.normalize("NFKC").trim()) ?? [];
  if (named(text)) return { field: named(text) };
  return name && named(name) ? { field: named(name), unit: /^[-1]$/.test(unit) ? "" : unit } : null;
}

// Under a row of headings the columns may come in any order. Returns the columns that found no field.
export function paste(draft, path, rows, { row, visible, all }) {
  const headings = rows[0].map((text) => headed(text, all));
  const hasHeadings = headings.some(Boolean);
  const columns = hasHeadings ? headings : rows[0].map((_, index) => visible[index] && { field: visible[index] });
  rows.slice(hasHeadings ? 1 : 0).forEach((cells, offset) => {
    cells.forEach((text, index) => {
      const { field, unit } = columns[index] ?? {};
      if (field) draft.put([...path, row + offset, field.key], /^[-－―]$/.test(text.trim()) ? "" : entryOf(field, text, unit));
    });
  });
  return rows[0].filter((_, index) => !columns[index]);
}

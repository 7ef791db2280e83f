"""The load cases that a design keeps in a table: one a row, each with its group and its types."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from kuicheck.engine.binding.sheets.fields import Field
from kuicheck.engine.binding.sheets.header import HeaderSearch
from kuicheck.engine.binding.sheets.headings import Vocabulary, squeezed
from kuicheck.engine.binding.sheets.records import Records, names_in
from kuicheck.engine.program.compiled import Program
from kuicheck.parser.designs.design import Case, CaseTableUse, Design
from kuicheck.parser.designs.design_files import no_such_case, type_names
from kuicheck.parser.entries import Entry
from kuicheck.parser.errors import KuicheckError, Place, Problem, error, suggest
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.files.named_files import read_named
from kuicheck.parser.sheets.arrow_columns import text_at
from kuicheck.parser.sheets.blocks import Block
from kuicheck.parser.sheets.dittos import refuse_ditto
from kuicheck.parser.sheets.opening import open_sheets
from kuicheck.parser.sheets.sheet import Sheet, TableFile
from kuicheck.parser.sheets.spoilt import refuse_unreadable
from kuicheck.parser.text import Text

_HEADINGS = {
    "id": re.compile("id|caseid|ケースid"),
    "group": re.compile("group|グループ|pile(no|number|id)?|杭(番号|no|名)?"),
    "load": re.compile("(load)?(case|combination)|load|(荷重)?ケース(名|番号)?|荷重(名|組合せ|組み合わせ)?"),
    "types": re.compile(r".*(types?|タイプ|符号)\d*"),
}


def with_table_cases(program: Program, design: Design) -> Design:
    use = design.case_table
    assert use is not None
    data = read_named(design.folder, use.file.text, limits.CASE_TABLE_BYTES, use.file.place)
    file, warnings = TableFile(use.file.text, data), list[Problem]()
    search, sheet = _chosen(program, open_sheets(file), use, warnings)
    rows = _Rows(Records(program, sheet, search.header(), use.decimal or None), design, use)
    cases = (*design.cases, *rows.cases())
    ids = [case.id for case in cases]
    if faults := [
        no_such_case(s.case, ids, s.place) for s in design.sign_offs if s.case and s.case not in ids
    ]:
        raise KuicheckError(*faults)
    return replace(
        design,
        cases=cases,
        case_table=replace(use, hash=file.hash),
        warnings=(*design.warnings, *warnings, *rows.warnings()),
    )


def _chosen(
    program: Program, sheets: list[Sheet], use: CaseTableUse, warnings: list[Problem]
) -> tuple[HeaderSearch, Sheet]:
    vocabulary, place = Vocabulary(program), Place(use.file.text)
    if use.sheet:
        titles = [sheet.title for sheet in sheets if sheet.title]
        sheets = [sheet for sheet in sheets if squeezed(sheet.title) == squeezed(use.sheet)]
        if not sheets:
            remedy = suggest(use.sheet, titles) or Text(
                "Leave `sheet` out.", "`sheet` の指定を外してください。"
            )
            raise error(
                f"There is no sheet `{use.sheet}`.", f"シート `{use.sheet}` はありません。", place, remedy
            )
    searches = [(HeaderSearch(sheet, vocabulary), sheet) for sheet in sheets]
    # A page of notes may well name one input in a row.
    likely = [pair for pair in searches if pair[0].score > 1] or [pair for pair in searches if pair[0].score]
    if len(likely) > 1:
        named = ", ".join(sheet.title for _, sheet in likely)
        raise error(
            f"Several sheets hold cases: {named}.",
            f"ケースのシートが複数あります: {named}",
            place,
            Text(
                "Put their rows in one sheet, or name one with `sheet` under [case_table].",
                "1 つのシートにまとめるか、[case_table] の `sheet` で指定してください。",
            ),
        )
    chosen = (likely or searches)[0]
    warnings += [
        Problem(
            Text("This sheet is not read.", "このシートは読み込みません。"),
            replace(place, cell=sheet.title),
            Text("It has no header of inputs.", "入力の見出しがありません。"),
        )
        for sheet in sheets
        if sheet is not chosen[1] and any(map(any, sheet.head))
    ]
    return chosen


class _Rows:
    def __init__(self, records: Records, design: Design, use: CaseTableUse) -> None:
        self._records, self._design = records, design
        self._spare = records.header.with_role("id", "other")
        self._types = [self._headed(name, use) for name in use.types]
        self._group = self._headed(use.group, use) if use.group else self._one("group")
        self._id, self._load = self._one("id"), self._one("load")
        if design.types and not use.types:
            self._types = [field for field in self._like("types") if field is not self._group]
        if not (self._id or self._group or self._load):
            self._id = records.id_field
        # A row of totals says so in the first of the columns that name it.
        naming = [field for field in (self._id, self._group, self._load) if field]
        records.id_field = min(naming, key=lambda field: field.index, default=None)
        self._read = {field.place for field in (*naming, *self._types)}
        self._loads = defaultdict[str, dict[str, None]](dict)

        self._named = defaultdict[tuple[str, int], list[Entry]](list)
        """By group and column, the types of each row."""

    def _spellings(self, field: Field) -> set[str]:
        return {squeezed(field.heading), *(squeezed(row[field.index]) for row in self._records.header.rows)}

    def _like(self, role: str) -> list[Field]:
        return [field for field in self._spare if any(map(_HEADINGS[role].fullmatch, self._spellings(field)))]

    def _one(self, role: str) -> Field | None:
        if not (found := self._like(role)):
            return None
        first, *others = found
        if others:
            raise error(
                f"The columns `{first.heading}` and `{others[0].heading}` could both name the row.",
                f"列 `{first.heading}` と `{others[0].heading}` のどちらで行を識別するか決まりません。",
                others[0].place,
                Text("Remove or rename one.", "どちらかを削除するか、見出しを変えてください。"),
            )
        return first

    def _headed(self, heading: str, use: CaseTableUse) -> Field:
        if found := next((f for f in self._spare if squeezed(heading) in self._spellings(f)), None):
            return found
        raise error(
            f"`{use.file.text}` has no column `{heading}` of names.",
            f"`{use.file.text}` に、名前を記入した列 `{heading}` がありません。",
            use.file.place,
            suggest(heading, [field.heading for field in self._spare]),
        )

    def cases(self) -> list[Case]:
        records, cases = self._records, list[Case]()
        places: dict[str, Place] = {case.id: Place(self._design.name) for case in self._design.cases}
        faults: list[Problem] = []
        for block in records.blocks():
            if len(cases) + block.size > limits.CHILD_ROWS:
                raise self._fault(
                    f"more than {limits.CHILD_ROWS:,} cases",
                    f"ケースが {limits.CHILD_ROWS:,} 件を超えています",
                )
            misaligned = records.misaligned(block)
            for row in range(block.size):
                records.refuse_header(block, row)
                try:
                    if row in misaligned:
                        raise KuicheckError(misaligned[row])
                    cases.append(case := self._case(block, row, len(cases) + 1))
                except KuicheckError as failure:
                    faults += failure.problems
                    continue
                place = records.sheet.place(
                    int(block.lines[row]), records.id_field.index if records.id_field else 0
                )
                if (earlier := places.setdefault(case.id, place)) is not place:
                    faults.append(_repeated(case.id, place, earlier))
        if faults:
            raise KuicheckError(*faults)
        if not cases:
            raise self._fault("a header but no cases", "見出しはありますが、ケースがありません")
        return cases

    def _fault(self, en: str, ja: str) -> KuicheckError:
        sheet = self._records.sheet
        remedy = Text(
            "Enter one case in each row below the header.", "見出しの下に 1 行 1 ケースで記入してください。"
        )
        return error(f"The table has {en}.", f"表の{ja}。", Place(sheet.file.name, cell=sheet.title), remedy)

    def _cell(self, block: Block, row: int, field: Field) -> Entry:
        """A name, or nothing for a dash. An empty cell may be meant as "the same as above", so it is refused."""
        place, cells = (
            self._records.sheet.place(int(block.lines[row]), field.index),
            block.columns[field.index],
        )
        refuse_unreadable(text_at(cells, row), place)
        refuse_ditto(text_at(cells, row), place)
        name = " ".join(normalise(names_in(cells[row : row + 1])[0]).split())
        if not name and not (field in self._types and normalise(text_at(cells, row)).strip()):
            dash = (
                Text(" Write - for no type.", "タイプがない場合は - と書きます。")
                if field in self._types
                else ""
            )
            raise error(
                f"The row has no `{field.heading}`.",
                f"この行に `{field.heading}` がありません。",
                place,
                Text("Fill it in on every row.", "すべての行に記入してください。") + dash,
            )
        return Entry(name, place)

    def _case(self, block: Block, row: int, number: int) -> Case:
        records = self._records
        for reader in records.readers:
            reader.refuse_open_cell(block, row)
        own, group, load = (
            self._cell(block, row, f).text if f else "" for f in (self._id, self._group, self._load)
        )
        if group and load:
            self._loads[group][load] = None
        types = [self._cell(block, row, field) for field in self._types]
        for column, entry in enumerate(types if group else ()):
            self._named[group, column].append(entry)
        return Case(
            own or f"{group} {load}".strip() or str(number),
            records.entries(block, row, "input"),
            reported=records.entries(block, row, "reported"),
            types=tuple(name for entry in types for name in type_names(entry)),
            group=group,
        )

    def warnings(self) -> Iterator[Problem]:
        yield from (warning for warning in self._records.warnings if warning.place not in self._read)
        for (group, _), named in self._named.items():
            counts = Counter(squeezed(entry.text) for entry in named)
            for entry in named if len(counts) == 2 < len(named) else ():
                if counts[squeezed(entry.text)] == 1:
                    message = Text(
                        f"The other rows of {group} have another type.",
                        f"{group} のほかの行とタイプが異なります。",
                    )
                    yield Problem(
                        message,
                        entry.place,
                        Text("Check that it is meant.", "記入の誤りでないか確認してください。"),
                    )
        sheet = self._records.sheet
        for load in dict.fromkeys(load for loads in self._loads.values() for load in loads):
            lacking = [group for group, loads in self._loads.items() if load not in loads]
            if 0 < len(lacking) <= len(self._loads) / 2:
                yield Problem(
                    Text(
                        f"The load case `{load}` has no row for {', '.join(lacking)}.",
                        f"荷重ケース `{load}` に {'、'.join(lacking)} の行がありません。",
                    ),
                    Place(sheet.file.name, cell=sheet.title),
                    Text("What has no row is not audited.", "行のないものは照査されません。"),
                )


def _repeated(name: str, place: Place, earlier: Place) -> Problem:
    where = earlier.cell or earlier.file
    return Problem(
        Text(f"The case `{name}` is also at {where}.", f"ケース `{name}` は {where} にもあります。"),
        place,
        Text(
            "Tell the rows apart by a column `load case`, or `id`.",
            "`荷重ケース` か `id` の列で各行を区別してください。",
        ),
    )

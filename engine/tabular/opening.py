"""From files to a `CaseTable`: which checklist, which sheet holds the cases, and which each child table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from kuicheck.engine.binding.mapping import Settled
from kuicheck.engine.binding.sheets.header import HeaderSearch
from kuicheck.engine.binding.sheets.headings import Meaning, Vocabulary, squeezed
from kuicheck.engine.binding.sheets.records import Records, names_in
from kuicheck.engine.compiling.loading import load_checklist
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tabular.children import Child, cases_named_in
from kuicheck.engine.tabular.table import CaseTable
from kuicheck.parser.designs.design import Case, Design
from kuicheck.parser.designs.design_files import parse_sign_offs
from kuicheck.parser.designs.form_maps import NO_MAP, FormMap
from kuicheck.parser.entries import Entry
from kuicheck.parser.errors import Place, Problem, error, suggest
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.sheets.opening import open_sheets
from kuicheck.parser.sheets.sheet import Sheet, TableFile
from kuicheck.parser.sheets.typed_sheets import FrameSheet
from kuicheck.parser.text import Text

GUIDE_SHEET = Text("guide", "記入要領")
CHOICES_SHEET = Text("choices", "選択肢")
SUMMARY_SHEET = Text("summary", "条項別集計")
ABOUT_SHEET = Text("about", "照査情報")
MARKS_SHEET = Text("kuicheck", "kuicheck")
OVERVIEW_SHEET = Text("overview", "総括表")
_OUR_SHEETS = (OVERVIEW_SHEET, MARKS_SHEET, GUIDE_SHEET, CHOICES_SHEET, SUMMARY_SHEET, ABOUT_SHEET)
_CHECKLIST = re.compile(r"(?:#\s*)?(?:checklist|チェックリスト)\s*[:=]?\s*(\S+/\S+)", re.I)

Source = TableFile | Sheet


@dataclass(frozen=True)
class Opened:
    """A file's sheets with the checklist that they are for, before anything is read from them."""

    sheets: list[Sheet]
    program: Program
    reason: Text
    shared: Design
    warnings: list[Problem]
    signed: TableFile | None
    form: FormMap


def open_table(
    source: Source,
    catalog: Catalog,
    checklist: str | None = None,
    *,
    children: Sequence[tuple[str, Source]] = (),
    shared: Design | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    signed: TableFile | None = None,
    form: FormMap = NO_MAP,
) -> CaseTable:
    return table_in(open_source(source, catalog, checklist, shared, signed, form), children, sheet, decimal)


def open_source(
    source: Source,
    catalog: Catalog,
    checklist: str | None = None,
    shared: Design | None = None,
    signed: TableFile | None = None,
    form: FormMap = NO_MAP,
) -> Opened:
    """`signed` is the file of its sign-offs."""
    sheets = _sheets(source)
    named = Entry(normalise(checklist), Place("--checklist")) if checklist else None
    named = named or (shared.checklist if shared else None)
    named = named or (Entry(form.checklist, Place(form.name)) if form.checklist else _checklist_in(sheets))
    shared, warnings = _shared(shared, named)
    if signed:
        with signed.open() as stream:
            own = parse_sign_offs(stream.read(limits.DESIGN_FILE_BYTES + 1), signed.name)
        shared = replace(shared, sign_offs=(*shared.sign_offs, *own))
    program, reason = load_checklist(catalog, named.text, shared.date, named.place)
    shared = replace(shared, sources={form.name: form.hash}) if form.name else shared
    return Opened(sheets, program, reason, shared, warnings, signed, form)


def table_in(
    opened: Opened,
    children: Sequence[tuple[str, Source]] = (),
    sheet: str | None = None,
    decimal: str | None = None,
) -> CaseTable:
    """`children` pairs each further file with its child table's name, or with "" to tell it by its columns."""
    sheets, program, shared, warnings = opened.sheets, opened.program, opened.shared, list(opened.warnings)
    if shared.boring:
        from kuicheck.engine.binding.logged_ground import log_warnings, with_log

        warnings += log_warnings(program, shared)
        shared = with_log(program, shared)
    searches = Searches(program, opened.form)
    found = searches.sort(sheets, warnings)
    likely = found.pop("", [])
    lone = bool(found) and not likely and sheet is None
    for name, other in children:
        found |= searches.children_in(_sheets(other), name)
    tables = {name: searches.records(_only(among, name), name, decimal) for name, among in found.items()}
    if lone:
        records = cases_named_in(program, list(tables.values()))
    else:
        records = searches.records(
            _only(likely or sheets[:1]) if sheet is None else sheet_titled(sheets, sheet), "", decimal
        )
    joined = [_child(name, rows, records, lone) for name, rows in tables.items()]
    return CaseTable(program, opened.reason, shared, records, joined, warnings, opened.signed)


def _sheets(source: Source) -> list[Sheet]:
    return [source] if isinstance(source, Sheet) else open_sheets(source)


def _checklist_in(sheets: list[Sheet]) -> Entry:
    for sheet in sheets:
        for line, row in enumerate(sheet.head, start=1):
            for column in range(len(row)):
                for text in (row[column], " ".join(row[column : column + 2])):
                    if match := _CHECKLIST.fullmatch(normalise(text)):
                        return Entry(match[1], sheet.place(line, column))
    raise error(
        "The table names no checklist.",
        "チェックリストが指定されていません。",
        Place(sheets[0].file.name),
        Text(
            "Add `--checklist pack/checklist`; `kuicheck rules` lists them.",
            "`--checklist パック/チェックリスト` を指定してください。一覧は `kuicheck rules` で表示できます。",
        ),
    )


def _shared(design: Design | None, checklist: Entry) -> tuple[Design, list[Problem]]:
    if design is None:
        return Design("", "", checklist, Case("")), []
    if design.types or design.case_table:
        raise error(
            "A design with types or a table of cases is audited as it is, and is not shared by rows.",
            "タイプやケースの表を持つ設計ファイルは、全行に共通の設計ファイルにはできません。",
            Place(design.name),
            Text(
                "Name the table in it with `case_table`, and check the design file.",
                "表は設計ファイルの `case_table` に指定し、その設計ファイルを照査してください。",
            ),
        )
    if design.cases:
        raise error(
            "A design that the rows share cannot have load cases.",
            "全行に共通の設計ファイルには荷重ケースを書けません。",
            Place(design.name),
            Text("Make each load case a row of the table.", "荷重ケースは表の行にしてください。"),
        )
    unused = Problem(
        Text(
            "Its [reported] figures are not compared with the rows.",
            "[reported] の値は各行とは照合しません。",
        ),
        Place(design.name),
        Text("Give each row's own in a column.", "行ごとの値を表の列に書いてください。"),
    )
    sign_offs = tuple(replace(sign_off, case="") for sign_off in design.sign_offs if sign_off.kind == "check")
    common = replace(
        design, checklist=checklist, shared=replace(design.shared, reported={}), sign_offs=sign_offs
    )
    return common, [unused] if any(entry.text for entry in design.shared.reported.values()) else []


class Searches:
    def __init__(self, program: Program, form: FormMap) -> None:
        self._program, settled = program, Settled(program, form)
        self._vocabularies = {
            rows: Vocabulary(program, rows, settled) for rows in ("", *program.child_tables)
        }
        self._made: dict[tuple[Sheet, str], HeaderSearch] = {}

    def search(self, sheet: Sheet, rows: str) -> HeaderSearch:
        if (sheet, rows) not in self._made:
            self._made[sheet, rows] = HeaderSearch(sheet, self._vocabularies[rows])
        return self._made[sheet, rows]

    def records(self, sheet: Sheet, rows: str, decimal: str | None) -> Records:
        return Records(self._program, sheet, self.search(sheet, rows).header(), decimal)

    def is_ours(self, sheet: Sheet) -> bool:
        """Written by `new` or with results. A user's sheet of the same title has a header of inputs."""
        titled = any(sheet.title in (title.en, title.ja) for title in _OUR_SHEETS)
        return titled and all(self.search(sheet, rows).score < 3 for rows in self._vocabularies)

    def _table_of(self, sheet: Sheet, among: Sequence[str]) -> str | None:
        """By its title, or else by the most columns."""
        titled: Meaning | None = self._vocabularies[""].meaning(sheet.title)
        if titled and titled.role == "key" and titled.name in among:
            return titled.name
        best = max(among, key=lambda rows: self.search(sheet, rows).score, default=None)
        return best if best is not None and self.search(sheet, best).score else None

    def sort(self, sheets: list[Sheet], warnings: list[Problem]) -> dict[str, list[Sheet]]:
        """The sheets of a workbook that could hold the cases (under "") and each child table."""
        if len(sheets) == 1:
            tables = [""] if isinstance(sheets[0], FrameSheet) else list(self._vocabularies)
            return {self._table_of(sheets[0], tables) or "": sheets}
        found: dict[str, list[Sheet]] = {}
        filled = [sheet for sheet in sheets if not self.is_ours(sheet) and any(map(any, sheet.head))]
        for sheet in filled:
            if (rows := self._table_of(sheet, list(self._vocabularies))) is not None:
                found.setdefault(rows, []).append(sheet)
        for rows, among in found.items():
            # A page of notes may well name one input in a row.
            found[rows] = [sheet for sheet in among if self.search(sheet, rows).score > 1] or among
        message = Text("This sheet is not read.", "このシートは読み込みません。")
        remedy = Text("It has no header of inputs.", "入力の見出しがありません。")
        idle = (sheet for sheet in filled if not any(sheet in among for among in found.values()))
        warnings += [Problem(message, Place(sheet.file.name, cell=sheet.title), remedy) for sheet in idle]
        return {rows: among for rows, among in found.items() if not rows or self._any_rows(among, rows)}

    def _any_rows(self, sheets: list[Sheet], rows: str) -> bool:
        """A template's sheet that was left empty does not stand in the way of shared rows."""
        return any(next(self.records(sheet, rows, None).blocks(), None) for sheet in sheets)

    def children_in(self, sheets: list[Sheet], name: str) -> dict[str, list[Sheet]]:
        tables, place = self._program.child_tables, Place(sheets[0].file.name)
        if name and name not in tables:
            remedy = suggest(name, tables) or Text(
                "This checklist takes none.", "このチェックリストは使いません。"
            )
            raise error(
                f"There is no child table `{name}`.", f"`{name}` という表はありません。", place, remedy
            )
        found: dict[str, list[Sheet]] = {}
        for sheet in sheets:
            rows = self._table_of(sheet, [name] if name else list(tables))
            if rows and not self.is_ours(sheet):
                found.setdefault(rows, []).append(sheet)
        if not found:
            raise error(
                f"No column is an input of a child table of {self._program.name}.",
                f"{self._program.name} の地層などの表の入力に当たる列がありません。",
                place,
                Text(
                    "Head each column with an input's name or label.",
                    "各列の見出しを入力の名前か名称にしてください。",
                ),
            )
        return found


def _only(sheets: list[Sheet], rows: str = "") -> Sheet:
    if len(sheets) == 1:
        return sheets[0]
    titles = ", ".join(sheet.title for sheet in sheets)
    what = Text(f"`{rows}`") if rows else Text("cases", "ケース")
    remedy = Text("Name one with `--sheet NAME`.", "`--sheet シート名` で指定してください。")
    raise error(
        f"Several sheets hold {what.en}: {titles}.",
        f"{what('ja')} のシートが複数あります: {titles}",
        Place(sheets[0].file.name),
        Text("Put their rows in one sheet.", "1 つのシートにまとめてください。") if rows else remedy,
    )


def sheet_titled(sheets: list[Sheet], title: str) -> Sheet:
    exact = [sheet for sheet in sheets if sheet.title == title]
    if found := exact or [sheet for sheet in sheets if squeezed(sheet.title) == squeezed(title)]:
        return _only(found)
    remedy = suggest(title, [sheet.title for sheet in sheets if sheet.title])
    raise error(
        f"There is no sheet `{title}`.",
        f"シート `{title}` はありません。",
        Place(sheets[0].file.name),
        remedy,
    )


def _child(name: str, records: Records, cases: Records, lone: bool) -> Child:
    key = next((field for field in cases.header.with_role("key") if field.name == name), cases.id_field)
    if key is None or (records.id_field is None and not lone):
        raise error(
            f"The cases and `{name}` are joined by id, but this sheet has no column of ids.",
            f"ケースと `{name}` は id で対応させますが、このシートには id の列がありません。",
            (cases if key is None else records).header.fields[0].place,
            Text("Add a column headed `id`.", "見出しが `id` の列を追加してください。"),
        )

    def keys() -> Iterator[str]:
        for block in cases.blocks():
            yield from set(names_in(block.columns[key.index]))

    return Child(name, records, key, keys())

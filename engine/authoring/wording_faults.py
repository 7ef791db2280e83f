"""Missing citations and missing translations."""

from collections.abc import Iterator

from kuicheck.engine.authoring.findings import Finding, finding
from kuicheck.engine.compiling.opened_pack import OpenedPack
from kuicheck.parser.errors import Place, shortened, suggest
from kuicheck.parser.language.drawings import Draw
from kuicheck.parser.language.statements import DrawingStatement, Modifiers, PlotStatement, Suspicion
from kuicheck.parser.packs.everyday_names import read_everyday_names
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.packs.register import COLUMNS, read_register, register_disagreements
from kuicheck.parser.packs.tables import Table
from kuicheck.parser.text import Text

_BOTH = Text('Write it as `"English" ja "日本語"`.', '`"English" ja "日本語"` の形で書いてください。')


def missing_citations(pack: Pack) -> Iterator[Finding]:
    for item in pack.items:
        cited = (item.modifiers, *([item.clause.modifiers] if item.clause else []))
        if item.keyword == "table" and not any(m.refs or m.source or m.second_hand for m in cited):
            yield finding(
                "citation",
                f"The table `{item.name}` does not say where it is printed.",
                f"表 `{item.name}` の出典が書かれていません。",
                item.place,
                Text(
                    "Add `ref` with its number, or `source` if it has none.",
                    "表番号を `ref` で、番号がなければ出典を `source` で書いてください。",
                ),
            )
    if pack.registers:
        yield from (Finding("citation", problem) for problem in register_disagreements(pack))
    elif pack.clauses:
        header = ",".join(COLUMNS)
        yield finding(
            "citation",
            "The pack has no register, so a reader cannot see which clauses it leaves out.",
            "収録一覧がないため、どの条項が含まれていないかが分かりません。",
            pack.clauses[0].place,
            Text(
                f"Add register.csv with the columns {header}.",
                f"列が {header} の register.csv を作ってください。",
            ),
        )


def unknown_everyday_names(opened: OpenedPack) -> Iterator[Finding]:
    """A base edition's entries may name what this one withdrew."""
    options: dict[str, set[str]] = {}
    for program in opened.programs.values():
        for name, variable in program.variables.items():
            options.setdefault(name, {""}).update(variable.options)
    own = (file for file in opened.pack.everyday_names if f"{file.pack}@{file.edition}" == opened.edition.id)
    for entry in (entry for file in own for entry in read_everyday_names(file)):
        if entry.option not in options.get(entry.name, ()):
            word, known = (
                (entry.option, options[entry.name] - {""})
                if entry.name in options
                else (entry.name, set(options))
            )
            yield finding(
                "unused",
                f"No checklist has `{word}`, so its everyday names have no effect.",
                f"`{word}` はどのチェックリストにもないため、その別名は使われません。",
                entry.place,
                suggest(word, sorted(known)),
            )


def missing_translations(opened: OpenedPack, tables: list[Table]) -> Iterator[Finding]:
    for item in opened.pack.items:
        if not item.modifiers.label:
            yield finding(
                "translation",
                f"`{item.name}` has no label.",
                f"`{item.name}` に名称がありません。",
                item.place,
                _BOTH,
            )
    for place, text, remedy in _texts(opened, tables):
        if text and not (text.en and text.ja):
            lacking = Text("Japanese", "日本語") if text.en else Text("English", "英語")
            words = shortened(text("en"), 40)
            yield finding(
                "translation",
                f'"{words}" has no {lacking.en}.',
                f"「{words}」に{lacking.ja}がありません。",
                place,
                remedy,
            )


def _texts(opened: OpenedPack, tables: list[Table]) -> Iterator[tuple[Place, Text, Text]]:
    pack = opened.pack
    in_both = Text("Give both `en` and `ja`.", "`en` と `ja` の両方を書いてください。")
    for key in ("title", "publisher", "provenance", "caveat"):
        yield opened.folder.document.place(key), getattr(pack.edition, key), in_both
    for entry in read_register(pack).values():
        yield entry.place, entry.title, in_both
    for table in tables:
        for line, label in zip(table.lines, table.labels, strict=True):
            yield Place(table.file, line), label, in_both
    written = [(c.place, (c.title, *c.notes)) for c in pack.checklists.values()]
    written += [(c.place, (c.title, *_modifier_texts(c.modifiers))) for c in pack.clauses]
    written += [(e.place, (e.printed, e.used, e.evidence)) for e in pack.errata.values()]
    written += [(withdrawal.place, (withdrawal.reason,)) for withdrawal in pack.withdrawals]
    written += [(each.place, (each.reason,)) for each in pack.undoubted]
    for outline in pack.outlines.values():
        written += [(outline.place, (c.title, *(s.title for s in c.sections))) for c in outline.chapters]
    for item in pack.items:
        written.append((item.place, _modifier_texts(item.modifiers)))
        if isinstance(item, Suspicion):
            written.append((item.place, tuple(part.reason for part in item.conditions)))
        if isinstance(item, DrawingStatement):
            written += [(line.place, (line.text,)) for line in item.lines if isinstance(line, Draw)]
        if isinstance(item, PlotStatement):
            drawn = (drawing.label for drawing in item.drawings)
            written.append((item.place, (item.horizontal.label, item.vertical.label, *drawn)))
    yield from ((place, text, _BOTH) for place, texts in written for text in texts)


def _modifier_texts(modifiers: Modifiers) -> tuple[Text, ...]:
    return (
        modifiers.label,
        modifiers.source,
        modifiers.refer,
        modifiers.second_hand,
        *modifiers.notes,
        *(label for _, label in (*modifiers.options, *modifiers.columns)),
        *(condition.reason for condition in (*modifiers.valid, *modifiers.require, *modifiers.usual)),
    )

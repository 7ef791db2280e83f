"""Refuses a pack in which something written would have no effect on any audit."""

import re

from kuicheck.parser.errors import Place, error, suggest
from kuicheck.parser.files.pack_files import PackFile
from kuicheck.parser.language.statements import Clause, Item
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.packs.stray_files import ignored
from kuicheck.parser.text import Text


def refuse_ignored_parts(pack: Pack, own_clauses: list[Clause]) -> None:
    own = [item for item in pack.items if _is_own(pack, item)]
    _refuse_unlisted_files(pack, own)
    _refuse_undeclared_tables(pack)
    heading = {item.clause.place for item in own if item.clause}
    for clause in own_clauses:
        if (clause.modifiers.when or clause.modifiers.valid) and clause.place not in heading:
            raise error(
                "A clause's `when` and `valid` hold only for the statements below it, and it has none.",
                "条項の `when` と `valid` はその下の文にだけ効きますが、文がありません。",
                clause.place,
                Text(
                    "Below it, `replace` each statement that they should hold for.",
                    "条件を適用する文を、この下に `replace` で書いてください。",
                ),
            )


def _is_own(pack: Pack, part: Item | PackFile) -> bool:
    return f"{part.pack}@{part.edition}" == pack.edition.id


def _refuse_unlisted_files(pack: Pack, own: list[Item]) -> None:
    """A first edition may hold files that only another pack borrows. An amendment may not."""
    included = {name.name for checklist in pack.applicable.values() for name in checklist.includes}
    borrowed = {name.name for checklist in pack.checklists.values() for name in checklist.borrows}
    borrowed |= {name.name for names in pack.uses.values() for name in names}
    inherited = [item for item in pack.items if item.namespace != "example" and not _is_own(pack, item)]
    for item in own:
        if item.file in included:
            continue
        if item.namespace in ("check", "apply", "repeat") and not item.modifiers.follows:
            raise error(
                f"No checklist includes `{item.file}`, so `{item.name}` would never be checked.",
                f"`{item.file}` を含むチェックリストがないため、`{item.name}` は照査されません。",
                item.place,
                _where_to_put(item, own, inherited),
            )
        if pack.edition.extends and not item.replaces and item.file not in borrowed:
            name = item.name or item.keyword
            raise error(
                f"No checklist includes `{item.file}`, so `{name}` would have no effect.",
                f"`{item.file}` を含むチェックリストがないため、`{name}` は反映されません。",
                item.place,
                _where_to_put(item, own, inherited),
            )


def _where_to_put(item: Item, own: list[Item], inherited: list[Item]) -> Text:
    if any((other.namespace, other.name) == (item.namespace, item.name) for other in inherited):
        return Text(
            "To change what the earlier edition defines, start the statement with `replace`.",
            "元の版の定義を変更する場合は、文の先頭に `replace` を付けてください。",
        )
    amended = next(
        (other.file for other in own if other.replaces and other.place.file == item.place.file), ""
    )
    like = Text(f" ({amended}.rules)" if amended else "")
    return (
        Text(
            "Add the file to a checklist's `includes`, or name it like the file that it adds to",
            "チェックリストの `includes` に加えるか、追加先のファイル",
        )
        + like
        + Text(".", "と同じ名前にしてください。")
    )


def _refuse_undeclared_tables(pack: Pack) -> None:
    declared = [item.name for item in pack.items if item.keyword == "table"]
    for name, file in pack.tables.items():
        if name in declared or not _is_own(pack, file):
            continue
        if pack.edition.extends:
            declare = Text("Declare it with `table`, or remove it.", "`table` で宣言するか削除してください。")
            raise error(
                f"No rule declares a table `{name}`.",
                f"表 `{name}` を宣言する規則がありません。",
                Place(file.name),
                suggest(name, declared, declare),
            )
        # Windows and browsers name a copy `bars (1)`, `bars - Copy` or `Copy of bars`.
        for original in () if pack.edition.shipped else declared:
            if original in pack.tables and re.search(
                rf"(?<![a-z]){re.escape(original)}(?![a-z])", name, re.I
            ):
                raise ignored(
                    file.name,
                    Text(
                        f"Save it as {original}.csv, or keep it outside the pack.",
                        f"{original}.csv として保存するか、パックの外に移してください。",
                    ),
                )

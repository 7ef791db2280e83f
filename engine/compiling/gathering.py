"""The statements of the rule files that a checklist includes and borrows."""

from collections.abc import Iterable, Mapping

from kuicheck.parser.errors import error, suggest
from kuicheck.parser.language.statements import Checklist, Item
from kuicheck.parser.language.syntax import Name
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.text import Text

Written = list[tuple[Item, Pack]]


def statements_of(checklist: Checklist, own: Pack, others: Mapping[str, Pack]) -> tuple[Written, Written]:
    """The borrowed ones, with those of the files that any of them `uses`, and the included ones."""
    known = {name: (own, name) for name in own.files}
    known |= {f"{prefix}/{name}": (pack, name) for prefix, pack in others.items() for name in pack.files}

    def found(file: Name, prefix: str = "") -> str:
        name = file.name if "/" in file.name else prefix + file.name
        if name in known:
            return name
        remedy = Text(
            "Name a .rules file of this pack without its suffix, or `pack/file` for a pack under `requires`.",
            "このパックの .rules ファイルを拡張子なしで書くか、`requires` に挙げたパックの `pack/file` を書いてください。",
        )
        raise error(
            f"There is no rule file `{file.name}`.",
            f"規則ファイル `{file.name}` はありません。",
            file.place,
            suggest(file.name, known, remedy),
        )

    def written(files: Iterable[str]) -> Written:
        return [(item, pack) for pack, name in map(known.__getitem__, files) for item in pack.files[name]]

    listed = [found(file) for file in (*checklist.borrows, *checklist.includes)]
    reached = list(listed)
    for file in reached:
        pack, name = known[file]
        used = (found(each, file.removesuffix(name)) for each in pack.uses.get(name, ()))
        reached += [each for each in dict.fromkeys(used) if each not in reached]
    count = len(checklist.borrows)
    return written([*reached[len(listed) :], *listed[:count]]), written(listed[count:])

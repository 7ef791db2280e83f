"""A pack's statements, with those of the edition it extends amended as it says."""

import functools
from dataclasses import replace
from typing import TypeVar

from kuicheck.parser.errors import KuicheckError, Place, Problem, error, suggest
from kuicheck.parser.files.cache import cached
from kuicheck.parser.files.decoding import decode
from kuicheck.parser.files.pack_files import PackFile
from kuicheck.parser.language.outlines import Outline
from kuicheck.parser.language.rules import parse_rules
from kuicheck.parser.language.statements import Checklist, Erratum, Item, RuleFile, Withdrawal, namespace_of
from kuicheck.parser.packs import everyday_names
from kuicheck.parser.packs.editions import PackFolder
from kuicheck.parser.packs.ignored_parts import refuse_ignored_parts
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.text import Text

Named = TypeVar("Named", Checklist, Erratum, Outline)

_WITHDRAWABLE = [
    "checklist",
    "clause",
    "input",
    "value",
    "check",
    "judge",
    "doubt",
    "table",
    "rows",
    "function",
    "analysis",
    "plot",
    "drawing",
    "part",
    "example",
    "apply",
    "repeat",
]


def read_pack(folder: PackFolder, base: Pack | None) -> Pack:
    edition, files = (
        folder.edition,
        tuple(pair for pair in folder.files.items() if pair[0].endswith(".rules")),
    )
    parsed = (_parsed_shipped if edition.shipped else _parsed_own)(files)
    data = {name: file for name, file in folder.files.items() if not name.endswith(".rules")}
    registers = [data.pop(name) for name in list(data) if name.startswith("register")]
    everyday = [data.pop(name) for name in list(data) if name.startswith(everyday_names.FILE_NAME)]
    base = base or Pack(edition, {}, [], {}, {}, {}, [], [], [], [], {}, {}, {}, [])
    withdrawals = [withdrawal for rules in parsed.values() for withdrawal in rules.withdrawals]
    gone = {withdrawal.name for withdrawal in withdrawals if withdrawal.keyword == "clause"}
    checklists = _unique([(c.name, c) for rules in parsed.values() for c in rules.checklists])
    pack = Pack(
        edition,
        {name: list(items) for name, items in base.files.items()},
        [c for c in base.clauses if c.id not in gone]
        + [c for rules in parsed.values() for c in rules.clauses],
        base.checklists | checklists,
        base.errata | _unique([(e.id, e) for rules in parsed.values() for e in rules.errata]),
        base.tables | {name.rpartition(".")[0]: file for name, file in data.items()},
        base.registers + registers,
        base.withdrawals + withdrawals,
        base.undoubted + [each for rules in parsed.values() for each in rules.undoubted],
        list(base.withdrawn),
        base.uses | {name: (*base.uses.get(name, ()), *rules.uses) for name, rules in parsed.items()},
        base.applicable | checklists,
        base.outlines
        | _unique([(c.name, o) for rules in parsed.values() for o in rules.outlines for c in o.checklists]),
        base.everyday_names + everyday,
    )
    for name, rules in parsed.items():
        for withdrawal in rules.withdrawals:
            _withdraw(pack, withdrawal, name)
    for name, rules in parsed.items():
        for item in rules.items:
            stamped = replace(item, file=name, pack=edition.name, edition=edition.edition)
            if item.replaces:
                _replace(pack, stamped, base)
            else:
                pack.files.setdefault(name, []).append(stamped)
    refuse_ignored_parts(pack, [c for rules in parsed.values() for c in rules.clauses])
    return pack


def _parsed(files: tuple[tuple[str, PackFile], ...], is_own: bool) -> dict[str, RuleFile]:
    """Parsing takes most of the time of loading a pack, and many commands load several."""
    key = ("statements", *(part for name, file in files for part in (name, file.name, file.hash)))
    return cached(key, lambda: _parse_files(files), is_own=is_own)


_parsed_shipped = functools.lru_cache(maxsize=32)(functools.partial(_parsed, is_own=False))
_parsed_own = functools.lru_cache(maxsize=32)(functools.partial(_parsed, is_own=True))


def _parse_files(files: tuple[tuple[str, PackFile], ...]) -> dict[str, RuleFile]:
    parsed, problems = {}, list[Problem]()
    for name, file in files:
        try:
            parsed[name.removesuffix(".rules")] = parse_rules(decode(file.data, file.name), file.name)
        except KuicheckError as failure:
            problems += failure.problems
    if problems:
        raise KuicheckError(*problems)
    return parsed


def _unique(pairs: list[tuple[str, Named]]) -> dict[str, Named]:
    found: dict[str, Named] = {}
    for name, statement in pairs:
        if name in found:
            raise duplicate(name, statement.place, found[name].place)
        found[name] = statement
    return found


def duplicate(name: str, place: Place, first: Place) -> KuicheckError:
    return error(
        f"`{name}` is already defined at {first}.",
        f"`{name}` は {first} ですでに定義されています。",
        place,
        Text(
            "Rename one. To change what an earlier edition defines, start the statement with `replace`.",
            "一方の名前を変えてください。元の版の定義を変更する場合は、文の先頭に `replace` を付けます。",
        ),
    )


def _target(pack: Pack, namespace: str, name: str, file: str, place: Place) -> Item:
    """What an amendment in `file` refers to: in the file of that name if it is there, else anywhere."""
    candidates = [item for item in pack.items if item.namespace == namespace]
    matches = [item for item in candidates if item.name == name]
    matches = [item for item in matches if item.file == file] or matches
    if not matches:
        raise error(
            f"The edition that this one extends has no `{name}`.",
            f"元の版に `{name}` はありません。",
            place,
            suggest(name, [item.name for item in candidates]),
        )
    if len(matches) > 1:
        files = ", ".join(f"{item.file}.rules" for item in matches)
        raise error(
            f"`{name}` is defined in several files: {files}.",
            f"`{name}` は複数のファイルで定義されています: {files}",
            place,
            Text(
                "Put this statement in a file named like the one to change.",
                "変更したいファイルと同じ名前のファイルに書いてください。",
            ),
        )
    return matches[0]


def _replace(pack: Pack, item: Item, base: Pack) -> None:
    old = _target(base, item.namespace, item.name, item.file, item.place)
    items = pack.files[old.file]
    position = next((index for index, other in enumerate(items) if other is old), None)
    if position is None:
        remedy = Text("Keep one of the two changes.", "変更はどちらか一方にしてください。")
        raise error(
            f"`{item.name}` is changed twice.", f"`{item.name}` が 2 回変更されています。", item.place, remedy
        )
    clause = item.clause
    # Losing the old clause's scope unnoticed could pass a design that the formula does not cover.
    if clause and old.clause:
        own, scope = clause.modifiers, old.clause.modifiers
        own = replace(own, when=own.when or scope.when, valid=own.valid or scope.valid)
        clause = replace(clause, modifiers=own)
    items[position] = replace(item, file=old.file, clause=clause)


def _withdraw(pack: Pack, withdrawal: Withdrawal, file: str) -> None:
    name = withdrawal.name
    if withdrawal.keyword not in _WITHDRAWABLE:
        raise error(
            f"`{withdrawal.keyword}` is not something to withdraw.",
            f"`{withdrawal.keyword}` は廃止の対象にできません。",
            withdrawal.place,
            suggest(withdrawal.keyword, _WITHDRAWABLE),
        )
    if withdrawal.keyword == "checklist":
        if pack.checklists.pop(name, None) is None:
            remedy = suggest(name, pack.checklists)
            raise error(
                f"There is no checklist `{name}`.",
                f"チェックリスト `{name}` はありません。",
                withdrawal.place,
                remedy,
            )
        return
    if withdrawal.keyword == "clause":
        gone = [item for item in pack.items if item.clause and item.clause.id == name]
        if not gone:
            remedy = suggest(name, [item.clause.id for item in pack.items if item.clause])
            raise error(
                f"There is no clause `{name}`.", f"条項 `{name}` はありません。", withdrawal.place, remedy
            )
    else:
        gone = [_target(pack, namespace_of(withdrawal.keyword), name, file, withdrawal.place)]
    pack.withdrawn.extend(gone)
    for item in gone:
        pack.files[item.file] = [other for other in pack.files[item.file] if other is not item]

"""Sets an office's records of comparison against the rules as they now are, and makes new ones."""

import datetime
from collections import defaultdict
from dataclasses import replace

from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.proofreading import Proofreading, Standing
from kuicheck.parser.errors import error, shortened, suggest
from kuicheck.parser.files.cache import cached
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.packs.confirmations import Confirmation, Retraction, Subject, tidied
from kuicheck.parser.packs.editions import PackFolder
from kuicheck.parser.text import Text

_LONGEST_TEXT = 200
_EDITIONS_KEPT = 32
_digests: dict[tuple[str, ...], dict[Subject, str]] = {}


def digests(catalog: Catalog, folder: PackFolder) -> dict[Subject, str]:
    """Of everything in this edition that can be confirmed."""

    def build() -> dict[Subject, str]:
        from kuicheck.engine.compiling.contents import digests_of

        return digests_of(catalog, folder)

    key = ("contents", *(source.hash for source in catalog.sources_of(folder)))
    if key not in _digests:
        if len(_digests) >= _EDITIONS_KEPT:
            _digests.clear()
        _digests[key] = cached(key, build, is_own=not folder.edition.shipped)
    return _digests[key]


def proofreading_of(catalog: Catalog, folder: PackFolder) -> Proofreading:
    """A record holds for the edition that it names and no other, since each edition is another printed book."""
    records, homes = catalog.ledger.in_force(), dict[str, str]()
    standings = defaultdict[Subject, Standing](Standing)
    for home in dict.fromkeys((folder, *catalog.required_by(folder).values())):
        editions = [each.edition for each in catalog.lineage(home)]
        homes = {edition.id: home.edition.id for edition in editions} | homes
        names = {edition.name for edition in editions}
        for record in (record for record in records if record.pack.partition("@")[0] in names):
            subject = record.subject._replace(pack=home.edition.id)
            old = standings[subject]
            if subject == record.subject and digests(catalog, home).get(subject) == record.content:
                standings[subject] = Standing((*old.holding, record))
            elif not old.holding:
                standings[subject] = Standing(lapsed=(*old.lapsed, record))
    return Proofreading(dict(standings), homes)


def with_proofreading(program: Program, catalog: Catalog, folder: PackFolder) -> Program:
    """The records are no part of a pack, so they are added to a copy of its cached program."""
    proofreading, warnings = proofreading_of(catalog, folder), catalog.ledger.warnings()
    is_amended = any(edition != home for edition, home in proofreading.homes.items())
    if not (proofreading.standings or warnings or is_amended):
        return program
    return replace(program, proofreading=proofreading, warnings=[*program.warnings, *warnings])


def subject_named(catalog: Catalog, folder: PackFolder, word: str) -> Subject:
    """A clause by its number, or a table by its name or its number in the document."""
    known, wanted = digests(catalog, folder), normalise(word)
    found = [subject for subject in known if normalise(subject.name) == wanted][:1] or [
        Subject(folder.edition.id, "table", name)
        for name in dict.fromkeys(
            item.name
            for item in catalog.load(folder).items
            if item.keyword == "table" and wanted in map(normalise, item.modifiers.refs)
        )
    ]
    if len(found) == 1:
        return found[0]
    if found:
        listed = ", ".join(subject.name for subject in found)
        remedy = Text(
            f"Name those that you compared: {listed}.", f"照合した表の名前を指定してください: {listed}"
        )
        raise error(f"`{word}` is several tables.", f"`{word}` には複数の表があります。", None, remedy)
    pack = folder.edition.id
    listing = Text(
        f"`kuicheck confirm {pack}` lists them.", f"一覧は `kuicheck confirm {pack}` で表示できます。"
    )
    raise error(
        f"`{pack}` has no clause or table `{shortened(word)}` with rules in it.",
        f"`{pack}` に、規則のある条項・表 `{shortened(word)}` はありません。",
        None,
        suggest(word, [subject.name for subject in known], listing),
    )


def require_edition(catalog: Catalog, folder: PackFolder, reference: str) -> None:
    """The newest edition need not be the one on the engineer's desk."""
    editions = [each.edition.id for each in catalog.editions_of(reference)]
    if len(editions) > 1:
        listed = ", ".join(editions)
        raise error(
            f"`{folder.edition.name}` has several editions.",
            f"`{folder.edition.name}` には複数の版があります。",
            None,
            Text(f"Name the one that you compared: {listed}.", f"照合した版を指定してください: {listed}"),
        )


def new_confirmation(
    subject: Subject, content: str, by: str, date: datetime.date, printing: str
) -> Confirmation:
    _check_date(date)
    recorded = datetime.datetime.now(datetime.UTC).isoformat()
    printing = _filled(printing, Text("the printing that was compared", "照合した原本の版・刷"))
    return Confirmation(*subject, _name(by), date.isoformat(), printing, recorded, content).sealed()


def new_retractions(catalog: Catalog, subject: Subject, by: str, date: datetime.date) -> list[Retraction]:
    """Of every record for it, whoever made it: one engineer's finding of a fault outweighs them."""
    _check_date(date)
    records = [record for record in catalog.ledger.in_force() if record.subject == subject]
    if not records:
        raise error(
            f"`{subject.name}` of {subject.pack} has no record to withdraw.",
            f"{subject.pack} の `{subject.name}` には、取り消す記録がありません。",
        )
    return [Retraction(record.seal, _name(by), date.isoformat()) for record in records]


def _name(by: str) -> str:
    return _filled(by, Text("the engineer's name", "照合者の氏名"))


def _filled(text: str, what: Text) -> str:
    if not 0 < len(text := tidied(text)) <= _LONGEST_TEXT:
        raise error(
            f"Give {what.en}, in at most {_LONGEST_TEXT} characters.",
            f"{what.ja}を {_LONGEST_TEXT} 文字以内で入力してください。",
        )
    return text


def _check_date(date: datetime.date) -> None:
    if date > datetime.date.today():
        remedy = Text("Give the day on which it was done.", "実際に行った日を入力してください。")
        raise error(f"{date} is in the future.", f"{date} は未来の日付です。", None, remedy)

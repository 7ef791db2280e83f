"""What `diff`, `impact` and the rule book all say about editions and changes."""

from typing import Any

from kuicheck.engine.compiling.opened_pack import OpenedPack
from kuicheck.engine.revisions.changes import KEYWORDS, Change
from kuicheck.parser.errors import shortened
from kuicheck.parser.language.statements import Item
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.reports.document.model import Block, Facts, Inline, Paragraph, Styled
from kuicheck.reports.records.audit_json import citation_json, source_json
from kuicheck.reports.wording import citation, source_notices

Json = dict[str, Any]

OLD, NEW = Text("Before", "改定前"), Text("After", "改定後")
NONE = Text("(none)", "(なし)")


_ITSELF = Text(
    "Both names mean the same folder, so it is compared with itself. Name the edition, or leave out `--rules`.",
    "2 つの指定が同じフォルダを指しており、同じものどうしを比べています。版を指定するか、`--rules` を外してください。",
)


def edition_text(pack: OpenedPack) -> Text:
    date = pack.edition.effective
    return Text(pack.name) + (Text(f", in force from {date}", f"、{date} 施行") if date else NO_TEXT)


def notices(*packs: OpenedPack) -> list[Text]:
    programs = (pack.program(name) for pack in packs for name in list(pack.pack.checklists)[:1])
    found = list(dict.fromkeys(notice for program in programs for notice in source_notices(program)))
    return (
        [*found, _ITSELF]
        if len(packs) == 2 and packs[0].folder.path.samefile(packs[1].folder.path)
        else found
    )


def edition_json(pack: OpenedPack) -> Json:
    own, *others = pack.sources
    effective = pack.edition.effective
    return source_json(own) | {
        "effective": effective and effective.isoformat(),
        "rests_on": [source_json(source) for source in others],
    }


def editions_cover(old: OpenedPack, new: OpenedPack) -> list[Block]:
    def described(pack: OpenedPack) -> Inline:
        return (
            edition_text(pack),
            "\n",
            pack.edition.title,
            "\n",
            Styled(f"SHA-256 {pack.folder.hash[:16]}", "quiet"),
        )

    facts = Facts([(OLD, described(old)), (NEW, described(new))])
    return [facts, *(Paragraph(notice, "warning") for notice in notices(old, new))]


def short_label(item: Item) -> Text:
    """The label of a judgement is a whole question."""
    label = item.modifiers.label or Text(item.name)
    return Text(shortened(label("en"), 80), shortened(label("ja"), 44))


def subject(change: Change) -> Text:
    return KEYWORDS[change.item.keyword] + f" {change.item.name}"


def cause_text(change: Change) -> Text:
    """On one line, with old and new where they are short."""
    short = change.old and change.new and len(change.old("en") + change.new("en")) <= 60
    sides = Text(" (") + change.old + " → " + change.new + ")" if short else NO_TEXT
    named = short_label(change.item) + Text(f" ({change.item.name}):", ":")
    return joined([Text(citation(change.item)), named, change.what + sides], " ", " ")


def change_json(change: Change) -> Json:
    texts = {"detail": change.detail, "old": change.old, "new": change.new, "reason": change.reason}
    return (
        citation_json(change.item)
        | {"kind": change.item.keyword, "name": change.item.name, "aspect": change.aspect}
        | {key: text.as_json() if text else None for key, text in texts.items()}
    )

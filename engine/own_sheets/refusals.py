"""Why a line whose wording matches is still left to the user."""

from kuicheck.engine.binding import entries
from kuicheck.engine.binding.sheets.headings import split_unit
from kuicheck.engine.own_sheets import words
from kuicheck.engine.own_sheets.matches import Match, labels_text
from kuicheck.engine.own_sheets.terms import Terms
from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.sheets.spoilt import refuse_spoilt
from kuicheck.parser.text import Text


def refuse_doubtful(match: Match, terms: Terms) -> None:
    _refuse_unreadable(match, terms)
    _refuse_unheaded(match)
    _refuse_other_case(match)
    _refuse_other_member(match, terms)


def _refuse_other_case(match: Match) -> None:
    """α (常時) is not what a sheet gives as α under 地震時."""
    if match.variable is None or match.mapped:
        return
    label = words.plain(match.variable.label.ja)
    own = words.state_in(split_unit(label)[1], label, *match.variable.everyday_words)
    for value in match.line.values if own else ():
        state = match.line.state_of(value, *match.case)
        is_repeated = any(
            other.text == value.text and words.state_in(*other.case) == own for other in match.line.values
        )
        if state not in ("", own) and not is_repeated:
            named = labels_text([match.variable])
            match.ask(Text(f"{named.en} is not for {state}.", f"{named.ja}は{state}の値ではありません。"))


def _refuse_other_member(match: Match, terms: Terms) -> None:
    if match.variable is None or match.mapped:
        return
    cases = (part for value in match.line.values for part in value.case)
    headings = (*match.line.headings, *match.line.labels[:-1], *cases)
    if member := next(filter(None, map(terms.other_member_in, headings)), ""):
        match.ask(
            Text(
                f"It stands under “{member}”, so it may be a figure of something else.",
                f"「{member}」の項にあるため、照査の対象とは別の値の可能性があります。",
            )
        )


def _refuse_unheaded(match: Match) -> None:
    """The second of two figures may be a limit, another case or another step of an iteration."""
    texts = {(value.case, value.row, value.text) for value in match.line.values}
    if match.variable and len(texts) > len({(case, row) for case, row, _ in texts}):
        match.ask(
            Text(
                "It has several figures, and no heading says what each is.",
                "数値が複数あり、それぞれが何の値かを示す見出しがありません。",
            )
        )


def _refuse_unreadable(match: Match, terms: Terms) -> None:
    if (variable := match.variable) is None or match.question:
        return
    for value in match.line.values:
        entry = match.entry(value, terms.settled.choice(value.text) if variable.options else "")
        try:
            refuse_spoilt(value.text, entry.place)
            if variable.is_input or (match.mapped and match.mapped.supplied):
                entries.read_entry(variable, entry, match.line.sheet.file.folder)
            else:
                entries.read_figure(variable, value.row, entry)
        except KuicheckError as failure:
            problem = failure.problems[0]
            match.ask(Text(f"{value.cell.address}: ") + problem.message + Text(" ", "") + problem.remedy)

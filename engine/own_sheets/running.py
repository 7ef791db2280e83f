"""Lines that read like a sentence, with no headings above them: 杭径 D ＝ 600 mm."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from kuicheck.engine.binding.glossary import is_symbol
from kuicheck.engine.binding.sheets.spelling import is_blank, unit_of
from kuicheck.engine.own_sheets import words
from kuicheck.engine.own_sheets.lines import Grid, Line, Value
from kuicheck.engine.own_sheets.terms import Terms
from kuicheck.parser.sheets.sheet import Cell

_SIGNS = re.compile(r"(<=|>=|[=≒≈<>≦≧≤≥]|:(?!\d\d?:)(?<!\d:))")
_LABEL_AND_FIGURE = re.compile(r"([^=:\d]+?) ?(φ?\d.*)")
_VERDICT = re.compile(r"[\s→⇒…・.∴\-]*(?:(?<![a-z])(?:o\.?k\.?|n\.?g\.?|out)|合格|不合格|[→⇒…∴])$", re.I)


@dataclass(frozen=True)
class _Piece:
    """A cell, or the part of one between two signs."""

    text: str
    cell: Cell


def running_lines(grid: Grid, terms: Terms) -> Iterator[Line]:
    """A line with no values may be a heading. One with no wording is a figure that nothing in its row names."""
    last: Line | None = None
    for row, cells in grid.rows.items():
        cells = [cell for cell in cells if not grid.is_taken(row, cell)]
        if _is_denominator(row, cells):
            continue
        pieces = [piece for cell in cells for piece in _pieces(cell, terms)]
        continued = last if pieces and pieces[0].text in words.EQUALS and row - 1 in grid.rows else None
        found = _Sentence(grid, terms, continued).read(pieces)
        yield from (line for line in found if line is not continued)
        last = found[0] if len(found) == 1 else None


def _is_denominator(row: int, cells: list[Cell]) -> bool:
    """The lower half of a fraction, between signs that are merged over both rows."""
    signs = [cell.column for cell in cells if cell.line < row and words.plain(cell.text) in words.EQUALS]
    return bool(signs) and all(signs[0] < cell.column < signs[-1] for cell in cells if cell.line == row)


def _pieces(cell: Cell, terms: Terms) -> Iterator[_Piece]:
    text = words.plain(cell.text)
    if cell.prefix.rstrip().endswith(("=", "＝")):
        yield from (_Piece(part, cell) for part in (words.plain(cell.prefix).rstrip("= "), "=") if part)
    if words.is_figure(cell.text) or terms.named(text):
        yield _Piece(cell.text, cell)
        return
    if (
        (stated := _LABEL_AND_FIGURE.fullmatch(text))
        and terms.named(stated[1])
        and words.is_figure(stated[2])
    ):
        yield from (_Piece(part, cell) for part in stated.groups())
        return
    parts = [part.strip() for part in _SIGNS.split(_VERDICT.sub("", text))]
    for index, part in enumerate(parts):
        is_between = 0 < index < len(parts) - 1 and not words.is_figure(part)
        for each in _two_statements(part) if is_between else (part,):
            if not is_blank(each):
                yield _Piece(each, cell)


def _two_statements(part: str) -> tuple[str, ...]:
    """`600 mm, t` is the end of one statement and the start of the next."""
    for gap in reversed(list(re.finditer(r"[、;]\s*|,?\s+", part))):
        before, after = part[: gap.start()], part[gap.end() :]
        if words.is_figure(before) and not re.search(r"^\d|[×*/+]", after):
            return before, after
    return (part,)


class _Sentence:
    def __init__(self, grid: Grid, terms: Terms, continued: Line | None) -> None:
        self._grid, self._terms = grid, terms
        self._lines: list[Line] = [continued] if continued else []
        self._line = continued
        self._is_open = continued is not None
        """After `=`, until a figure or a word answers it."""

    def read(self, pieces: list[_Piece]) -> list[Line]:
        index = 0
        while index < len(pieces):
            piece, rest = pieces[index], pieces[index + 1 :]
            index += 1
            if piece.text in words.EQUALS:
                self._equals()
                working = rest[: self._length_of_working(rest)]
                self._keep_unanswered(working)
                index += len(working)
            elif piece.text in words.COMPARISONS:
                self._compare(piece)
            elif words.is_figure(piece.text):
                self._figure(piece, rest)
            else:
                self._word(piece, rest)
        return self._lines

    def _start(self, piece: _Piece) -> Line:
        self._line, self._is_open = Line(self._grid.sheet, piece.cell), False
        self._lines.append(self._line)
        return self._line

    def _equals(self) -> None:
        if self._line:
            self._line.unit = "" if self._line.values else self._line.unit
            self._line.values, self._is_open = [], True

    def _length_of_working(self, rest: list[_Piece]) -> int:
        """The formula or its numbers between two `=`. A result ends at its unit, or where the next wording starts."""
        texts = [piece.text for piece in rest]
        ends = (at for at, text in enumerate(texts) if text in (*words.EQUALS, *words.COMPARISONS))
        end = next(ends, len(texts))
        has_unit = end > 1 and words.is_figure(texts[0]) and words.is_surely_unit(texts[1])
        if has_unit and (end == 2 or texts[2] == "(" or texts[2] not in words.OPERATORS):
            return 0
        is_formula = end == 1 and not words.is_figure(texts[0]) and not self._takes_words(texts[0])
        is_working = is_formula or any(text in words.OPERATORS for text in texts[:end])
        return end if is_working else 0

    def _keep_unanswered(self, working: list[_Piece]) -> None:
        """Working that ends in a unit stands for the result, until a further `=` gives one."""
        if self._line and len(working) > 2 and words.is_surely_unit(working[-1].text):
            self._line.values = [Value(working[0].cell, " ".join(piece.text for piece in working))]

    def _takes_words(self, text: str) -> bool:
        if not self._line or not self._line.labels:
            return False
        is_option = len(text) > 1 and self._terms.is_answer(text) and not self._terms.case_in(text)[0]
        return is_option or text in ("有", "無") or self._terms.takes_words(self._line.labels[-1])

    def _compare(self, piece: _Piece) -> None:
        if (compared := self._line) and compared.values:
            limit = self._start(piece)
            limit.limit_of, limit.labels = compared, ["許容値"]
        else:
            self._line = None

    def _figure(self, piece: _Piece, rest: list[_Piece]) -> None:
        is_numbering = (
            not self._lines
            and rest
            and re.fullmatch(r"\d{1,2}(\.\d{0,2})?", piece.text)
            and not (words.is_figure(rest[0].text) or unit_of(rest[0].text))
        )
        if not is_numbering:
            (self._line or self._start(piece)).values.append(Value(piece.cell, piece.text))
            self._is_open = False

    def _word(self, piece: _Piece, rest: list[_Piece]) -> None:
        line, following = self._line, rest[0].text if rest else ""
        text = words.plain(self._grid.repeated(piece.cell)) if words.is_ditto(piece.text) else piece.text
        if line and self._is_unit_of(line, text, following):
            line.unit = words.unwrapped(text)
            if line.limit_of and not line.limit_of.unit:
                line.limit_of.unit = line.unit
        elif line and line.values and self._is_case_remark(text, following):
            line.labels.append(words.unwrapped(text))
        elif line and self._is_answer_to(line, text, following):
            line.values.append(Value(piece.cell, text))
            self._is_open = False
        else:
            self._wording(piece, text, is_before_equals=following in words.EQUALS)

    def _is_unit_of(self, line: Line, text: str, following: str) -> bool:
        starts_next = following in words.EQUALS and not words.is_surely_unit(text)
        return line.has_figures and not line.unit and unit_of(text) is not None and not starts_next

    def _is_case_remark(self, text: str, following: str) -> bool:
        """900 kN (常時)"""
        case, rest = self._terms.case_in(text)
        return bool(case) and not rest and text.startswith("(") and not following

    def _is_answer_to(self, line: Line, text: str, following: str) -> bool:
        is_wording = self._terms.named(text) or following in words.EQUALS or words.is_figure(following)
        # What stands in the place of a known quantity's figure is kept, to be asked about.
        is_in_place = any(map(self._terms.named, line.labels)) and (
            text[:1].isdigit()
            or (words.is_surely_unit(following) and not is_symbol(text) and bool(line.symbol))
        )
        is_answer = self._is_open or self._takes_words(text) or (is_in_place and not words.is_unit(text))
        return not line.values and not is_wording and is_answer

    def _are_cases(self, *texts: str) -> bool:
        return all(self._terms.case_in(text) == (text, "") for text in texts)

    def _wording(self, piece: _Piece, text: str, is_before_equals: bool) -> None:
        line = self._line
        is_second_label = line and self._terms.named(text) and any(map(self._terms.named, line.labels))
        if line is None or line.values or is_second_label:
            before, line = line, self._start(piece)
            # 押込み力 常時 900 kN 地震時 1300 kN
            if before and len(before.labels) > 1 and self._are_cases(before.labels[-1], text):
                line.labels, line.symbol = before.labels[:-1], before.symbol
        if line.limit_of and line.labels == ["許容値"]:
            line.labels = []
        line.worded.append(piece.cell)
        line.add_wording(text, "symbol" if is_before_equals and is_symbol(text) and not line.symbol else "")

"""〃 and 同上 stand for the cell above."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from kuicheck.parser.errors import Place, error
from kuicheck.parser.text import Text

if TYPE_CHECKING:
    from kuicheck.parser.sheets.blocks import Block

MARKS = ("〃", "同上", "仝上", "仝", "″", "”", "〞", "々")


def refuse_ditto(text: str, place: Place) -> None:
    """One that is left had nothing to repeat."""
    if text in MARKS:
        raise error(
            f"`{text}` repeats the cell above, but that has no value that can be read.",
            f"`{text}` は上のセルと同じという意味ですが、上のセルに読み取れる値がありません。",
            place,
            Text("Type the value itself.", "値そのものを入力してください。"),
        )


def repeated(row: Sequence[str], above: Sequence[str]) -> tuple[str, ...]:
    return tuple(upper if cell in MARKS and upper else cell for cell, upper in zip(row, above, strict=True))


class Dittos:
    """Fills in the blocks of one table, in their order."""

    def __init__(self) -> None:
        self._above: Block | None = None

    def filled(self, block: "Block", misaligned: Sequence[int]) -> "Block":
        """The cells of a `misaligned` row may belong to other columns, and are not repeated."""
        import pyarrow as pa

        from kuicheck.parser.sheets.arrow_columns import as_text, may_hold, text_at

        columns = list(block.columns)
        for index, column in enumerate(columns):
            if may_hold(column, MARKS):
                texts, shifted = as_text(column).to_pylist(), set(misaligned)
                above = text_at(self._above.columns[index], 0) if self._above else ""
                for row, text in enumerate(texts):
                    if text and text.strip() in MARKS and above:
                        texts[row] = above
                    above = "" if row in shifted else (texts[row] or "").strip()
                columns[index] = pa.array(texts, as_text(column).type)
                if pa.types.is_dictionary(column.type):
                    columns[index] = columns[index].dictionary_encode().cast(column.type)
        block = replace(block, columns=columns)
        self._above = None if block.size - 1 in misaligned else block.take(slice(block.size - 1, None))
        return block

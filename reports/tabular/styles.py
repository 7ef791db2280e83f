"""How the cells of a workbook of results look."""

import math
from typing import Any

from kuicheck.parser.errors import display_width

HEADER_STYLE = {
    "bold": True,
    "bg_color": "#E7ECF2",
    "border": 1,
    "border_color": "#B8C0CA",
    "text_wrap": True,
    "valign": "top",
}
NAME_STYLE = HEADER_STYLE | {"bold": False, "font_size": 9, "font_color": "#555555"}
"""For the names that programs read, below the labels that people do."""
_VERDICT_STYLES: dict[str, dict[str, Any]] = {
    "ok": {"font_color": "#1B6B2F"},
    "ng": {"font_color": "#9C0006", "bg_color": "#FFC7CE", "bold": True},
    "not_applicable": {"font_color": "#808080"},
}
_OPEN_STYLE = {"font_color": "#7A5200", "bg_color": "#FFF2CC"}


def verdict_style(word: str) -> dict[str, Any]:
    return _VERDICT_STYLES.get(word, _OPEN_STYLE) | {"align": "center"}


def ratio_decimals(ratio: float) -> int:
    """More just above 1, so that a failure never shows as 1.000."""
    return 3 if not 1 + 1e-9 < ratio < 1.001 else 1 - math.floor(math.log10(ratio - 1))


def wrapped_lines(text: str, width: int) -> int:
    """In a column of that width. Not every spreadsheet sizes a row by itself."""
    return sum(max(1, math.ceil(display_width(line) / width)) for line in text.split("\n"))

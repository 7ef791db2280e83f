"""The words that head a row of totals."""

TOTALS = ("Total", "TOTAL", "total", "Subtotal", "合計", "小計", "総計", "計")


def is_total(text: str) -> bool:
    """Also as 合　計, which is spaced out to fill its cell."""
    return "".join(text.split()) in TOTALS

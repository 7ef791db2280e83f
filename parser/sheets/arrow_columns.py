"""Cells held as Arrow arrays."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa

_SAMPLE, _FEW_WORDS = 1024, 3


def as_text(column: Any) -> Any:
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        return column
    try:
        return column.cast(pa.string())
    except pa.ArrowException:
        return pa.array([None if cell is None else str(cell) for cell in column.to_pylist()], pa.string())


def all_alike(column: Any) -> bool:
    """Whether it has several cells, all filled and all the same."""
    size = len(column)
    if size < 2 or column.null_count or column[0] != column[size // 2] or column[0] != column[size - 1]:
        return False
    if pa.types.is_dictionary(column.type):
        return all_alike(column.indices)
    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
        numbers = column.to_numpy()
        return bool((numbers == numbers[0]).all())
    if column.type not in (pa.string(), pa.large_string()):
        return False
    offsets, characters = text_buffers(column)
    width = int(offsets[1] - offsets[0])
    return bool(
        width
        and (offsets[1:] - offsets[:-1] == width).all()
        and characters[width:].equals(characters[:-width])
    )


def text_buffers(texts: Any) -> tuple[Any, Any]:
    """Where each text starts, and the bytes of them all."""
    _, starts, data = texts.buffers()
    offsets = np.frombuffer(
        starts, np.int32 if texts.type == pa.string() else np.int64, texts.offset + len(texts) + 1
    )
    offsets = offsets[texts.offset :]
    return offsets, (data or pa.py_buffer(b""))[int(offsets[0]) : int(offsets[-1])]


def encoded(texts: Any) -> Any:
    """A long column of a few words is compared with each, which takes half the time of hashing it."""
    import pyarrow.compute as pc

    words = texts[:_SAMPLE].unique()
    if len(texts) > _SAMPLE and len(words) <= _FEW_WORDS and not texts.null_count:
        codes = np.zeros(len(texts), dtype=np.int8)
        for code, word in enumerate(words, start=1):
            codes += pc.equal(texts, word).to_numpy(zero_copy_only=False).view(np.int8) * np.int8(code)
        if codes.all():
            return pa.DictionaryArray.from_arrays(codes - np.int8(1), words, safe=False)
    return texts.dictionary_encode()


def may_hold(column: Any, words: Iterable[str]) -> bool:
    """Whether any of the words is among its bytes: a quick way to pass over nearly every column."""
    texts = column.dictionary if pa.types.is_dictionary(column.type) else column
    if texts.type not in (pa.string(), pa.large_string()) or not len(texts):
        return False
    buffer = text_buffers(texts)[1]
    codes = np.frombuffer(buffer, np.uint8)
    least, most = codes.min(initial=255), codes.max(initial=0)
    possible = [word for word in map(str.encode, words) if least <= min(word) and max(word) <= most]
    data = buffer.to_pybytes() if possible else b""
    # Looking for one byte is many times faster than looking for several.
    return any(word[0] in data and word in data for word in possible)


def text_at(column: Any, row: int) -> str:
    cell = column[row].as_py()
    if isinstance(cell, float):
        if column.type == pa.float32():
            cell = float(str(np.float32(cell)))
        return "" if np.isnan(cell) else repr(cell)
    return "" if cell is None else str(cell).strip()

"""Cells held as Arrow arrays."""

import functools
import itertools
import math
import operator
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa

_SAMPLE, _LONG, _FEW_WORDS = 1024, 1 << 15, 12
_PHRASES, _PHRASES_AT_ONCE = 1024, 1 << 14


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
        0 < width < 256
        and len(characters) == width * size
        and (_lengths(offsets) == width).all()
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


def _lengths(offsets: Any) -> Any:
    """Modulo 256, which is quicker. They are the true ones if their sum is."""
    low_bytes = offsets.astype(np.uint8)
    return low_bytes[1:] - low_bytes[:-1]


def encoded(texts: Any) -> Any:
    """A long column of a few words takes a fifth of the time if each row's word is guessed and then proved."""
    words = texts[:_SAMPLE].unique()
    if len(texts) > _LONG and len(words) <= _FEW_WORDS and not texts.null_count:
        codes = _guessed(texts, words)
        if codes is not None and _spells(texts, words, codes):
            return pa.DictionaryArray.from_arrays(codes.view(np.int8), words, safe=False)
    return texts.dictionary_encode()


def _guessed(texts: Any, words: Any) -> Any:
    """Each row's word by its length, and if need be its last byte. None unless every row has its word's length."""
    (starts, data), (word_starts, word_data) = text_buffers(texts), text_buffers(words)
    if not all(0 < size < 256 for size in np.diff(word_starts)):
        return None
    traits = [(_lengths(starts), _lengths(word_starts))]
    if len(set(traits[0][1])) < len(words):
        traits.append((_last_bytes(starts, data), _last_bytes(word_starts, word_data)))
    codes, fitting = np.zeros(len(texts), np.uint8), np.zeros(len(texts), bool)
    for code in range(len(words)):
        here = functools.reduce(operator.and_, (own == of_words[code] for own, of_words in traits))
        np.maximum(codes, here.view(np.uint8) * np.uint8(code), out=codes)
        fitting |= here
    return codes if fitting.all() else None


def _last_bytes(offsets: Any, data: Any) -> Any:
    return np.frombuffer(data, np.uint8).take(offsets[1:] - (offsets[0] + 1))


def _spells(texts: Any, words: Any, codes: Any) -> bool:
    """Whether these words in this order are the column's bytes. It joins several at a time, which is quicker."""
    import pyarrow.compute as pc

    singles = [word.encode() for word in words.to_pylist()]
    run = int(math.log(_PHRASES, max(len(singles), 2)))
    phrases = pa.array(map(b"".join, itertools.product(singles, repeat=run)), pa.large_binary())
    whole = len(codes) // run * run
    numbers = np.zeros(whole // run, np.uint16)
    for place in range(run):
        numbers *= len(singles)
        numbers += codes[place:whole:run]
    for start in range(0, len(numbers), _PHRASES_AT_ONCE):
        spelt = pc.take(phrases, numbers[start : start + _PHRASES_AT_ONCE], boundscheck=False)
        if not text_buffers(spelt)[1].equals(text_buffers(texts.slice(start * run, len(spelt) * run))[1]):
            return False
    return bool(texts[whole:].equals(words.take(codes[whole:])))


def may_hold(column: Any, words: Iterable[str]) -> bool:
    """Whether any of the words is among its bytes: a quick way to pass over nearly every column."""
    texts = column.dictionary if pa.types.is_dictionary(column.type) else column
    if texts.type not in (pa.string(), pa.large_string()) or not len(texts):
        return False
    buffer = text_buffers(texts)[1]
    codes = np.frombuffer(buffer, np.uint8)
    most = codes.max(initial=0)
    possible = [word for word in map(str.encode, words) if max(word) <= most]
    least = codes.min(initial=255) if possible else 0
    possible = [word for word in possible if least <= min(word)]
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

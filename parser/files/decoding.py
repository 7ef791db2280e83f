"""Bytes to text, the same way for every file that people edit."""

import codecs
import contextlib
import hashlib
import re
import unicodedata
from pathlib import Path

from kuicheck.parser.errors import Place, error
from kuicheck.parser.files import limits
from kuicheck.parser.text import Text

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_SUPERSCRIPT_RUN = re.compile(f"[{_SUPERSCRIPTS}]+")
_LOWERED = str.maketrans(_SUPERSCRIPTS, "0123456789-+")
_LOOKALIKES = str.maketrans(
    {"−": "-", "‐": "-", "–": "-", "∕": "/", "≦": "≤", "≧": "≥", "′": "'", "’": "'"}
    | dict.fromkeys("・⋅∙", "·")
    | dict.fromkeys("\u200b\ufeff", "")
)
_QUOTED = re.compile(r'"(?:[^"\\\n]|\\.)*"|[“”＂][^“”＂"\n]*[“”＂"]|[#＃][^\n]*')


def read_bytes(path: Path, limit: int) -> bytes:
    place = Place(str(path))
    try:
        if not path.is_file():
            remedy = Text("Check the path and the file name.", "パスとファイル名を確認してください。")
            raise error("There is no such file.", "ファイルが見つかりません。", place, remedy)
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as failure:
        remedy = Text(
            "Close it in other programs and check its permissions.",
            "他のプログラムで開いていないか、アクセス権があるかを確認してください。",
        )
        reason = getattr(failure, "strerror", None) or failure
        raise error(f"Cannot read the file: {reason}.", f"読み込めません: {reason}", place, remedy) from None
    check_size(len(data), limit, str(path))
    return data


def check_size(size: int, limit: int, name: str) -> None:
    if size > limit:
        raise error(
            f"The file is larger than the limit of {limit // 1024} KiB.",
            f"ファイルが上限の {limit // 1024} KiB を超えています。",
            Place(name),
            Text("Split it into smaller files.", "ファイルを分割してください。"),
        )


def check_line_lengths(text: str, name: str) -> None:
    for number, line in enumerate(text.split("\n"), start=1):
        if len(line) > limits.LINE_LENGTH:
            raise error(
                f"The line is longer than the limit of {limits.LINE_LENGTH} characters.",
                f"行の長さが上限の {limits.LINE_LENGTH} 文字を超えています。",
                Place(name, number),
                Text("Break it into shorter lines.", "複数の行に分けてください。"),
            )


def decode(data: bytes, name: str) -> str:
    """Reads UTF-8, UTF-16 or cp932, with any line ending."""
    text = decode_with_nuls(data, name)
    if (at := text.find("\0")) >= 0:
        start = text.rfind("\n", 0, at) + 1
        line = text[start : at + 200].partition("\n")[0]
        raise error(
            "There is a NUL character here.",
            "ここに NUL 文字があります。",
            Place(name, text.count("\n", 0, at) + 1, at - start + 1, 1, line),
            Text(
                "Type the line again. If there are many, the file is damaged: export it again.",
                "この行を入力し直してください。多数ある場合はファイルが壊れているので、出力し直してください。",
            ),
        )
    return text


def decode_with_nuls(data: bytes, name: str) -> str:
    text = data.decode(encoding_of(data, name))
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def encoding_of(data: bytes, name: str) -> str:
    for encoding in candidate_encodings(data):
        with contextlib.suppress(UnicodeDecodeError):
            data.decode(encoding)
            return encoding
    raise error(
        "The file is not text in UTF-8, UTF-16 or Shift_JIS (cp932).",
        "UTF-8、UTF-16、Shift_JIS (cp932) のいずれのテキストでもありません。",
        Place(name),
        Text("Save it again as UTF-8.", "UTF-8 で保存し直してください。"),
    )


def candidate_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    head = data[:2000]
    if b"\0" in head:
        wide = "utf-16-le" if head[1::2].count(0) >= head[::2].count(0) else "utf-16-be"
        text = head.decode(wide, "replace")
        # Even Japanese text has commas and line ends. A stray NUL in other text makes one such character at most.
        if len(re.findall(r"[\t\n\r -~]", text)) >= max(2, len(text) / 20, text.count("\0")):
            return (wide,)
        if re.search(rb"[\x01-\x08]", head) or head.count(0) * 2 > len(head):
            return ()
    return ("utf-8", "cp932")


def normalise(text: str) -> str:
    """Full-width characters and unit signs to their plain forms."""
    if text.isascii():
        return text
    # NFKC alone would turn 10² into 102.
    raised = _SUPERSCRIPT_RUN.sub(lambda run: "^" + run[0].translate(_LOWERED), text)
    return unicodedata.normalize("NFKC", raised).translate(_LOOKALIKES)


def normalise_outside_quotes(text: str) -> str:
    """Normalises syntax and leaves what people wrote in strings and comments as it is."""
    parts, position = [], 0
    for match in _QUOTED.finditer(text):
        kept = match[0]
        kept = "#" + kept[1:] if kept[0] in "#＃" else f'"{kept[1:-1]}"'
        parts += [normalise(text[position : match.start()]), kept]
        position = match.end()
    return "".join([*parts, normalise(text[position:])])


def content_hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()

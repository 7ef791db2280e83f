"""The Japanese font that pip installs, and others for the few characters that it lacks.

Output depends on the machine's fonts only where no font from pip has a character.
"""

import functools
import importlib.util
import itertools
import sys
import unicodedata
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from kuicheck.parser.files.cache import cached
from kuicheck.parser.files.decoding import content_hash
from kuicheck.parser.text import Text

STAND_IN = "〓"
"""What Japanese printers set where they have no type."""
_FROM_PIP = ("DejaVuSansMono.ttf", "DejaVuSans.ttf", "STIXGeneral.ttf")
_JAPANESE_FIRST = (
    "yugoth",
    "meiryo",
    "biz-ud",
    "msgothic",
    "ヒラキ",
    "notosanscjk",
    "ipa",
    "yumin",
    "msmincho",
)
"""How their files' names start. A Chinese font has most of the same characters, in other shapes."""
_MOST_NAMED = 8


class MissingCharactersWarning(UserWarning):
    def __init__(self, message: Text) -> None:
        super().__init__(message.en)
        self.text = message


@dataclass(frozen=True)
class Fallback:
    fonts: dict[str, Path]
    """The file of each further family that is needed."""
    missing: str
    """The characters that no font has."""

    def replaced(self, text: str) -> str:
        return text.translate(dict.fromkeys(map(ord, self.missing), STAND_IN)) if self.missing else text

    @property
    def codes(self) -> str:
        named = ", ".join(f"U+{ord(character):04X}" for character in self.missing[:_MOST_NAMED])
        return named + ", …" * (len(self.missing) > _MOST_NAMED)

    def warn(self) -> Text:
        """Returns the warning, for the page to bear it too."""
        message = Text(
            f"No font on this computer has {self.codes}, so {STAND_IN} is printed instead. Install one, or change the character.",
            f"{self.codes} の文字を含むフォントがないため、{STAND_IN} で印字しています。フォントを追加するか、文字を置き換えてください。",
        )
        warnings.warn(MissingCharactersWarning(message), stacklevel=2)
        return message


def japanese_font() -> Path:
    return _package_folder("matplotlib_fontja") / "fonts" / "ipaexg.ttf"


def _package_folder(name: str) -> Path:
    """Found without an import, which is slow, and would change matplotlib's settings for the whole program."""
    spec = importlib.util.find_spec(name)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"{name.replace('_', '-')} is not installed")
    return Path(spec.origin).parent


def fallback_for(text: str) -> Fallback:
    lacking = {character for character in set(text) if not character.isascii() and _is_drawn(character)}
    lacking -= _coverage(japanese_font(), lacking)[1]
    fonts: dict[str, Path] = {}
    for path in _candidates() if lacking else ():
        family, covered = _coverage(path, lacking)
        if covered and family not in fonts:
            fonts[family] = path
            lacking -= covered
        if not lacking:
            break
    return Fallback(fonts, "".join(sorted(lacking)))


def _is_drawn(character: str) -> bool:
    """A variation selector only picks a shape of the character before it."""
    return not character.isspace() and "VARIATION SELECTOR" not in unicodedata.name(character, "")


def _coverage(path: Path, characters: set[str]) -> tuple[str, set[str]]:
    """The font's family, and which of these it has."""
    family, repertoire = _font(path)
    return family, {each for each in characters if each in repertoire}


@functools.cache
def _font(path: Path) -> tuple[str, str]:
    """Those from pip are kept in the cache, which spares most reports the import of matplotlib."""
    if path.name not in (japanese_font().name, *_FROM_PIP) or not path.is_file():
        return _read_font(path)
    return cached(("font", content_hash(path.read_bytes())), lambda: _read_font(path))


def read_own_fonts() -> None:
    """Fills the cache with those from pip."""
    for path in (japanese_font(), *itertools.islice(_candidates(), len(_FROM_PIP))):
        _font(path)


def _read_font(path: Path) -> tuple[str, str]:
    """Its family and all its characters."""
    from matplotlib.ft2font import FT2Font

    try:
        font = FT2Font(str(path))
    except (OSError, RuntimeError):
        return "", ""
    # Last Resort fonts claim every character, and draw a box.
    if not font.scalable or "lastresort" in font.family_name.replace(" ", "").lower():
        return "", ""
    return font.family_name, "".join(chr(code) for code in font.get_charmap() if code <= sys.maxunicode)


def _candidates() -> Iterator[Path]:
    yield from (_package_folder("matplotlib") / "mpl-data" / "fonts" / "ttf" / name for name in _FROM_PIP)
    yield from system_fonts()


@functools.cache
def system_fonts() -> list[Path]:
    from matplotlib.font_manager import findSystemFonts

    def rank(path: Path) -> tuple[int, bool, Path]:
        name = unicodedata.normalize("NFD", path.stem).lower()
        places = (place for place, start in enumerate(_JAPANESE_FIRST) if name.startswith(start))
        return next(places, len(_JAPANESE_FIRST)), not name.endswith(("regular", "r")), path

    return sorted(map(Path, findSystemFonts()), key=rank)

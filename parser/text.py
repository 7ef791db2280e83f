"""Words in both of the product's languages."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Language = Literal["en", "ja"]


@dataclass(frozen=True, slots=True)
class Text:
    en: str
    ja: str = ""

    def __call__(self, language: Language) -> str:
        return (self.ja or self.en) if language == "ja" else (self.en or self.ja)

    def __bool__(self) -> bool:
        return bool(self.en or self.ja)

    def __add__(self, other: "Text | str") -> "Text":
        other = Text(other) if isinstance(other, str) else other
        return Text(self("en") + other("en"), self("ja") + other("ja"))

    def __reduce__(self) -> "tuple[type[Text], tuple[str, str]]":
        """A compiled checklist has tens of thousands, and a dataclass with slots is slow to unpickle."""
        return Text, (self.en, self.ja)

    def as_json(self) -> dict[str, str]:
        return {"en": self("en"), "ja": self("ja")}


NO_TEXT = Text("")


def joined(texts: Iterable[Text], en: str = "; ", ja: str = "、") -> Text:
    parts = [text for text in texts if text]
    return Text(en.join(part("en") for part in parts), ja.join(part("ja") for part in parts))

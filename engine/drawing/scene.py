"""What a drawing shows of one case, in metres, before it has a scale or a language."""

from dataclasses import dataclass

from kuicheck.parser.text import NO_TEXT, Text


@dataclass(frozen=True)
class Said:
    """A value as a drawing prints it. With neither a number nor a word, the design does not give it."""

    symbol: str = ""
    number: float | None = None
    """In `unit`."""
    unit: str = ""
    word: Text = NO_TEXT

    @property
    def is_known(self) -> bool:
        return self.number is not None or bool(self.word)


@dataclass(frozen=True)
class Element:
    shape: str
    lengths: tuple[float, ...]
    styles: tuple[str, ...] = ()
    text: Text = NO_TEXT
    said: tuple[Said, ...] = ()
    is_sketched: bool = False
    """Its place or size rests on a stand-in for something that the design does not give."""
    inputs: tuple[str, ...] = ()
    """Those that it shows, as `name` or `table.name:row`."""


@dataclass(frozen=True)
class Stratum:
    top: float
    bottom: float
    soil: str
    """Chooses the hatch."""
    name: Text
    blows: float | None = None
    inputs: tuple[str, ...] = ()


@dataclass(frozen=True)
class SoilColumn:
    strata: tuple[Stratum, ...]
    tests: tuple[tuple[float, float], ...] = ()
    """The depth and the N value of each."""
    name: str = ""
    """Of the boring log."""


@dataclass(frozen=True)
class Scene:
    name: str
    title: Text
    elements: tuple[Element, ...]
    column: SoilColumn | None = None

    @property
    def has_figures(self) -> bool:
        """Whether it prints any number of the design."""
        return self.column is not None or any(
            said.number is not None for element in self.elements for said in element.said
        )

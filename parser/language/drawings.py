"""What stands in a `drawing` or a `part`."""

from dataclasses import dataclass

from kuicheck.parser.errors import Place
from kuicheck.parser.language.syntax import Expr, Name, Over, Sampled
from kuicheck.parser.text import Text


@dataclass(frozen=True)
class Draw:
    """One shape, or a part."""

    shape: Name
    styles: tuple[Name, ...]
    arguments: tuple[Expr, ...]
    repeats: tuple[Over | Sampled, ...]
    text: Text
    when: Expr | None

    @property
    def place(self) -> Place:
        return self.shape.place

    def formulas(self) -> list[Expr]:
        return [*self.arguments, *self.repeats, *([self.when] if self.when else [])]

    @property
    def written(self) -> str:
        words = ["draw", *(name.name for name in (*self.styles, self.shape))]
        words += [f"({', '.join(argument.written for argument in self.arguments)})"]
        words += [repeat.written for repeat in self.repeats]
        words += [f'"{self.text("en")}" ja "{self.text("ja")}"'] if self.text else []
        return " ".join(words + ([f"when {self.when.written}"] if self.when else []))


@dataclass(frozen=True)
class Assignment:
    keyword: str
    """`let` names a formula. `sketch` gives a stand-in for what a design may lack."""
    name: Name
    formula: Expr

    @property
    def written(self) -> str:
        return f"{self.keyword} {self.name.name} = {self.formula.written}"

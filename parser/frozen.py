"""A frozen dataclass that is quick to define and to make.

`dataclass(frozen=True)` compiles six methods for each class, and a command defines some two hundred classes.
Here only `__init__` is compiled. It is the type checker that refuses an assignment, so a class of the public API
stays a frozen dataclass.
"""

import dataclasses
import operator
from collections.abc import Callable
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, field_specifiers=(dataclasses.field,))
def frozen(cls: type[T]) -> type[T]:
    """Compares, hashes and prints as a frozen dataclass does. `dataclasses.replace` and `fields` take it."""
    cls.__doc__ = cls.__doc__ or cls.__name__  # Or `dataclass` works one out from the signature.
    made: Any = dataclasses.dataclass(cls, eq=False, repr=False)
    values = _getter([field.name for field in dataclasses.fields(made) if field.compare])

    def equals(self: T, other: T) -> Any:
        return values(self) == values(other) if type(other) is type(self) else NotImplemented

    for name, method in (
        ("__eq__", equals),
        ("__hash__", lambda self: hash(values(self))),
        ("__repr__", _shown),
    ):
        if name not in vars(cls):
            setattr(cls, name, method)
    return cls


def _getter(names: list[str]) -> Callable[[Any], tuple[Any, ...]]:
    if len(names) > 1:
        return operator.attrgetter(*names)
    return lambda value: tuple([getattr(value, name) for name in names])


def _shown(value: Any) -> str:
    parts = (
        f"{field.name}={getattr(value, field.name)!r}" for field in dataclasses.fields(value) if field.repr
    )
    return f"{type(value).__qualname__}({', '.join(parts)})"

"""Sets a document's anchors apart, so that it can be bound with others that have the same."""

import dataclasses
from typing import Any, TypeVar

from kuicheck.engine.tracing.steps import Key
from kuicheck.reports.document import model
from kuicheck.reports.typesetting import boxes

Part = TypeVar("Part")
_MODULES = model.__name__, boxes.__name__


def prefixed(part: Part, prefix: str) -> Part:
    """Any part of the model, with `prefix` before each anchor and each link's target."""

    def anew(value: Any, name: str = "") -> Any:
        if isinstance(value, str):
            return prefix + value if value and name in ("anchor", "aliases") else value
        if isinstance(value, Key):
            return value._replace(kind=prefix + value.kind)
        if type(value) in (tuple, list):
            return type(value)(anew(item, name) for item in value)
        if type(value).__module__ in _MODULES and hasattr(value, "__dataclass_fields__"):
            return dataclasses.replace(value, **{key: anew(item, key) for key, item in vars(value).items()})
        return value

    found: Part = anew(part)
    return found

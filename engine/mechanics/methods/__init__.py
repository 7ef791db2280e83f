"""One module per method that rules can call. The module's name is the method's; it defines `METHOD`."""

import importlib
import pkgutil

from kuicheck.engine.mechanics.interface import Method


def method_names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__))


def find_method(name: str) -> Method | None:
    if name not in method_names():
        return None
    method: Method = importlib.import_module(f"{__name__}.{name}").METHOD
    return method

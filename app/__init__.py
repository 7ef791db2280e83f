"""Audits Japanese foundation designs clause by clause. The names in `__all__` are the public API."""

from typing import TYPE_CHECKING, Any

from kuicheck.engine.version import VERSION as __version__
from kuicheck.parser.errors import KuicheckError

if TYPE_CHECKING:
    from kuicheck.api import Audit, check, check_table

__all__ = ["Audit", "KuicheckError", "__version__", "check", "check_table"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `kuicheck --help` does not wait for NumPy.
    if name in __all__:
        from kuicheck import api

        return getattr(api, name)
    raise AttributeError(f"module 'kuicheck' has no attribute {name!r}")

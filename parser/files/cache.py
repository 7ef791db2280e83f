"""Keeps results that are slow to build, keyed by content. Any trouble with it means building again."""

import contextlib
import functools
import hashlib
import os
import pickle
import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar, cast

T = TypeVar("T")

ENTRIES_KEPT = 300
PREBUILT = Path(__file__).parents[2] / "prebuilt"
"""Entries that come with the Windows package, so that its first start compiles nothing. Only ever read."""
_SEAL_BYTES = hashlib.sha256().digest_size


def cached(key: Iterable[str], build: Callable[[], T], *, is_own: bool = False) -> T:
    """Each edit of a user's own pack makes new entries, so those are kept apart and crowd out no others."""
    folder = _folder()
    if folder is None:
        return build()
    name = hashlib.sha256("\0".join([_program_fingerprint(), *key]).encode(errors="replace")).hexdigest()
    path = folder / f"{'own-' * is_own}{name}.pickle"
    for entry in (PREBUILT / path.name, path):
        with contextlib.suppress(Exception):
            data = entry.read_bytes()
            if data[:_SEAL_BYTES] == _seal(name, data[_SEAL_BYTES:]):
                return cast(T, pickle.loads(data[_SEAL_BYTES:]))
    result = build()
    with contextlib.suppress(OSError, RecursionError):
        _store(path, name, pickle.dumps(result))
    return result


def _folder() -> Path | None:
    chosen = os.environ.get("KUICHECK_CACHE")
    if chosen:
        return None if chosen == "off" else Path(chosen)
    import platformdirs

    return platformdirs.user_cache_path("kuicheck", appauthor=False)


def _seal(name: str, payload: bytes) -> bytes:
    return hashlib.sha256(name.encode() + payload).digest()


def _store(path: Path, name: str, payload: bytes) -> None:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}.tmp")
    draft.write_bytes(_seal(name, payload) + payload)
    draft.replace(path)
    alike = re.compile(path.name.replace(name, "[0-9a-f]{64}"))
    entries = [entry for entry in os.scandir(path.parent) if alike.fullmatch(entry.name)]
    if len(entries) > ENTRIES_KEPT:
        for entry in sorted(entries, key=lambda entry: entry.stat().st_mtime)[:-ENTRIES_KEPT]:
            os.unlink(entry)


@functools.cache
def _program_fingerprint() -> str:
    """Changes whenever the code that builds an entry does, and is the same on every system."""
    digest = hashlib.sha256(str(sys.version_info[:2]).encode())
    parser = Path(__file__).parents[1]
    for folder in (parser, parser.parent / "engine"):
        for path in sorted(folder.rglob("*"), key=lambda path: path.parts):
            if path.suffix in (".py", ".lark", ".txt"):
                digest.update(path.read_bytes())
    return digest.hexdigest()

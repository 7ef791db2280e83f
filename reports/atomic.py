"""Writes a file so that a failure leaves any earlier one whole."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from kuicheck.parser.errors import Place, error
from kuicheck.parser.text import Text


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a draft beside `path`, which takes its place only if the block finishes."""
    draft = path.parent / f".{path.stem}.{os.getpid()}.tmp{path.suffix}"
    try:
        yield draft
        draft.replace(path)
    except OSError as failure:
        remedy = Text(
            "Check that the folder exists and that no other program has the file open.",
            "フォルダがあるか、他のプログラムでファイルを開いていないかを確認してください。",
        )
        reason = failure.strerror or failure
        raise error(
            f"Cannot write the file: {reason}.", f"書き込めません: {reason}", Place(str(path)), remedy
        ) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def write_atomically(path: Path, data: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(data)

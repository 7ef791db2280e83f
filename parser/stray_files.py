"""Files in a user's pack that look like a revision but would not be read."""

from collections.abc import Collection, Iterable
from pathlib import Path

from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.text import Text

_OTHER_TABLE_FORMS = (".xlsx", ".xlsm", ".xls", ".ods", ".tsv", ".txt")


def refuse_stray_files(folders: Iterable[Path], tables: Collection[str]) -> None:
    """`tables` are the names, without suffix, of the tables that the pack has or inherits."""
    names = {name.casefold() for name in tables}
    for path in (path for folder in folders for path in visible_in(folder)):
        name, suffix = path.name.casefold(), path.suffix.casefold()
        if path.is_dir():
            if not (path / "pack.toml").exists() and (inner := next(path.glob("*.rules"), None)):
                raise ignored(
                    inner, Text("Move it beside pack.toml.", "pack.toml と同じフォルダに移してください。")
                )
        elif name.endswith((".rules.txt", ".rule", ".csv.txt")):
            raise ignored(
                path,
                Text("End its name in .rules or .csv.", "ファイル名の末尾を .rules か .csv にしてください。"),
            )
        elif suffix in _OTHER_TABLE_FORMS and name.partition(".")[0] in names:
            raise ignored(
                path,
                Text(
                    "Save the table as CSV, and keep this file outside the pack.",
                    "表は CSV で保存し、このファイルはパックの外に移してください。",
                ),
            )


def visible_in(folder: Path) -> list[Path]:
    """Without hidden files and the lock files of Excel."""
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as failure:
        reason = failure.strerror
        raise error(
            f"Cannot read the folder: {reason}.", f"フォルダを読み込めません: {reason}", Place(str(folder))
        ) from None


def ignored(path: Path | str, remedy: Text) -> KuicheckError:
    return error(
        "This file would not be read, so a change in it would have no effect.",
        "このファイルは読み込まれないため、変更しても反映されません。",
        Place(str(path)),
        remedy,
    )

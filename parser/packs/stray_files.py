"""Files in a user's pack that look like a revision but would not be read."""

from collections.abc import Collection
from pathlib import Path

from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.text import Text

_OTHER_TABLE_FORMS = (".xlsx", ".xlsm", ".xls", ".ods", ".tsv", ".txt")


def refuse_stray_files(folders: list[Path], subfolders: list[Path], tables: Collection[str]) -> None:
    """`tables` are the names, without suffix, of the tables that the pack has or inherits."""
    names = {name.casefold() for name in tables}
    for folder in (*folders, *subfolders):
        paths = visible_in(folder)
        holds_rules = folder in folders or any(".rule" in path.name.casefold() for path in paths)
        for path in paths if holds_rules else ():
            if remedy := _remedy(path, path.name.casefold().partition(".")[0] in names, folder in folders):
                raise ignored(path, remedy)


def _remedy(path: Path, named_like_a_table: bool, tables_are_read: bool) -> Text | None:
    suffix = path.suffix.casefold()
    if path.name.casefold().endswith((".rules.txt", ".rule", ".csv.txt")):
        return Text("End its name in .rules or .csv.", "ファイル名の末尾を .rules か .csv にしてください。")
    if named_like_a_table and suffix in _OTHER_TABLE_FORMS:
        return Text(
            "Save the table as CSV, and keep this file outside the pack.",
            "表は CSV で保存し、このファイルはパックの外に移してください。",
        )
    if named_like_a_table and suffix in (".csv", ".parquet") and not tables_are_read:
        return Text("Move it beside pack.toml.", "pack.toml と同じフォルダに移してください。")
    return None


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

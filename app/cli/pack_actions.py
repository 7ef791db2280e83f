"""What `kuicheck pack` does on disk. Each action returns what to tell the user, and overwrites nothing."""

import argparse
import contextlib
from pathlib import Path

from kuicheck.engine.authoring import drafts
from kuicheck.engine.authoring.conversion import converted
from kuicheck.engine.compiling.opened_pack import open_pack
from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import read_bytes
from kuicheck.parser.files.pack_files import PackFile
from kuicheck.parser.packs.stray_files import visible_in
from kuicheck.parser.text import Text
from kuicheck.reports.atomic import write_atomically

_OTHER_FORM = {".csv": ".parquet", ".parquet": ".csv"}


def export(options: argparse.Namespace) -> list[Text]:
    pack, folder = open_pack(options.pack, options.rules), options.folder
    files, edition, base = drafts.exported(pack), pack.edition.id, pack.edition.extends
    _write_folder(folder, files)
    only_changes = Text(
        f"This edition holds only what differs from {base}; export that one to read the rest.",
        f"この版には {base} からの変更点だけが入っています。残りは元の版を書き出して確認してください。",
    )
    return [
        Text(
            f"Wrote {len(files)} files of {edition} to {folder}.",
            f"{edition} のファイル {len(files)} 個を {folder} に書き出しました。",
        ),
        *([only_changes] if base else []),
        _how_to_use(folder),
    ]


def new(options: argparse.Namespace) -> list[Text]:
    folder, own = options.folder, options.folder.resolve().name
    if options.extends:
        base = open_pack(options.extends, options.rules)
        name, edition = options.name or base.edition.name, options.edition or own
        files = drafts.amendment(base, name, edition, options.effective, options.table, options.lang)
    elif options.table:
        raise error(
            "`--table` copies a table of the edition to amend.",
            "`--table` は改定の元になる版の表を写す指定です。",
            None,
            Text("Name that edition with `--extends`.", "`--extends` で元の版を指定してください。"),
        )
    else:
        name, edition = options.name or own, options.edition or "1"
        files = drafts.first_edition(name, edition, options.effective, options.lang)
    _write_folder(folder, files)
    listed = ", ".join(files)
    return [
        Text(
            f"Started {name}@{edition} in {folder}: {listed}",
            f"{folder} に {name}@{edition} を作りました: {listed}",
        ),
        _how_to_use(folder),
    ]


def convert(options: argparse.Namespace) -> list[Text]:
    source = options.source
    other = _OTHER_FORM.get(source.suffix.lower())
    target: Path = options.target or (source.with_suffix(other) if other else source)
    if other is None or target.suffix.lower() != other:
        raise error(
            "A table is converted from .csv to .parquet, or from .parquet to .csv.",
            "変換できるのは .csv から .parquet へと、.parquet から .csv へです。",
            Place(str(target if other else source)),
            Text("Check the ends of the file names.", "ファイル名の拡張子を確認してください。"),
        )
    data = converted(PackFile(str(source), read_bytes(source, limits.TABLE_FILE_BYTES)), str(target))
    if target.exists():
        raise _taken(target)
    write_atomically(target, data)
    wrote = Text(f"Wrote {target}.", f"{target} を書き出しました。")
    pack = _pack_of(source)
    if pack is None or pack != _pack_of(target) or source.stem != target.stem:
        return [wrote]
    try:
        source.unlink()
    except OSError as failure:
        target.unlink()
        raise _failed(source, failure) from None
    removed = Text(
        f" Removed {source}, since a pack keeps one copy of each table.",
        f"パックには表を 1 部だけ置くため、{source} は削除しました。",
    )
    return [wrote + removed]


def _pack_of(table: Path) -> Path | None:
    folder = table.resolve().parent
    candidates = [folder]
    candidates += [folder.parent] if folder.name == "tables" else []
    candidates += [folder.parent.parent / "rules" / folder.name] if folder.parent.name == "tables" else []
    return next((path for path in candidates if (path / "pack.toml").is_file()), None)


def _how_to_use(folder: Path) -> Text:
    shown = f'"{folder}"' if " " in str(folder) else folder
    return Text(
        f"Edit it, run `kuicheck lint {shown}` and `kuicheck test {shown}`, then audit with `--rules {shown}`.",
        f"編集したら `kuicheck lint {shown}` と `kuicheck test {shown}` で確認し、`--rules {shown}` を付けて照査します。",
    )


def _write_folder(folder: Path, files: drafts.Files) -> None:
    if folder.is_file() or visible_in(folder):
        raise _taken(folder)
    try:
        for name, data in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
    except OSError as failure:
        # Half a pack would load as a pack with fewer rules.
        for name in files:
            with contextlib.suppress(OSError):
                (folder / name).unlink()
        raise _failed(folder, failure) from None


def _taken(path: Path) -> KuicheckError:
    return error(
        "Something is already here, and would be overwritten or mixed in.",
        "すでにファイルがあり、上書きや混在のおそれがあります。",
        Place(str(path)),
        Text("Choose another name, or delete it first.", "別の名前にするか、先に削除してください。"),
    )


def _failed(path: Path, failure: OSError) -> KuicheckError:
    return error(
        f"Cannot change this: {failure.strerror}.",
        f"書き換えられません: {failure.strerror}",
        Place(str(path)),
        Text(
            "Close it in other programs and check the folder's permissions.",
            "他のプログラムで開いていないか、フォルダのアクセス権があるかを確認してください。",
        ),
    )

"""Writes the READMEs and docs/ as HTML, since an office PC has nothing that shows Markdown."""

import html
import os
import re
import shutil
import sys
from pathlib import Path

from markdown_it import MarkdownIt

ILLUSTRATED = Path("app/web/manual")
"""The Japanese manual, which is HTML already. It goes at the top of the folder."""
_PAGE = """<!doctype html>
<html lang="{language}"><meta charset="utf-8"><title>{title}</title>
<style>
body {{ font: 16px/1.6 "Segoe UI", "Yu Gothic UI", sans-serif; max-width: 60em; margin: 2em auto; padding: 0 1em }}
table {{ border-collapse: collapse }}
td, th {{ border: 1px solid #ccc; padding: .3em .6em; text-align: left }}
pre {{ background: #f4f4f4; padding: .8em; overflow-x: auto }}
img {{ max-width: 100% }}
</style>
{body}</html>
"""


def write_manual(root: Path, folder: Path) -> None:
    """`folder` lies beside the package's `examples`."""
    sources = [*root.glob("*.md"), *(path for path in root.glob("docs/**/*") if path.is_file())]
    shutil.copytree(root / ILLUSTRATED, folder, dirs_exist_ok=True)
    for source in sources:
        target = folder / source.relative_to(root)
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.suffix == ".md":
            target.with_suffix(".html").write_text(_page(source, root, set(sources)), encoding="utf-8")
        else:
            shutil.copyfile(source, target)


def _page(source: Path, root: Path, sources: set[Path]) -> str:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(source.read_text(encoding="utf-8"))
    headings = [
        (token, tokens[n + 1].content) for n, token in enumerate(tokens) if token.type == "heading_open"
    ]
    for token, text in headings:
        token.attrs["id"] = re.sub(r"[^\w -]", "", text).lower().replace(" ", "-")
    for link in (child for token in tokens for child in token.children or () if child.type == "link_open"):
        path, mark, anchor = str(link.attrs["href"]).partition("#")
        target = Path(os.path.normpath(source.parent / path))
        if not path or ":" in path:
            continue
        if target in sources:
            link.attrs["href"] = re.sub(r"\.md$", ".html", path) + mark + anchor
        elif target.is_relative_to(root / ILLUSTRATED):
            link.attrs["href"] = path.replace(f"{ILLUSTRATED.as_posix()}/", "") + mark + anchor
        elif target.is_relative_to(root / "examples") and target.suffix != ".py":
            link.attrs["href"] = f"../{path}"
        else:
            del link.attrs["href"]
    return _PAGE.format(
        language="ja" if ".ja" in source.suffixes else "en",
        title=html.escape(headings[0][1] if headings else source.stem),
        body=markdown.renderer.render(tokens, markdown.options, {}),
    )


if __name__ == "__main__":
    write_manual(*map(Path, sys.argv[1:]))

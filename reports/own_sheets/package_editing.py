"""Changes single parts of an xlsx file and copies the rest, so that shapes, charts and results all stay.

openpyxl would rewrite the whole workbook, and drop what it does not know.
"""

import io
import itertools
import posixpath
import urllib.parse
import zipfile
from typing import Any

from lxml import etree

Element = Any
_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
_USUAL_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPES = "[Content_Types].xml"


def add(parent: Element, tag: str, text: str | None = None, **attributes: str) -> Element:
    """A child in its parent's namespace, which differs in a strict workbook."""
    child = etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, tag), attributes)
    child.text = text
    return child


class EditedPackage:
    def __init__(self, data: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            self._parts: dict[str, bytes] = {
                name.replace("\\", "/"): archive.read(name) for name in archive.namelist()
            }
        self._trees: dict[str, Element] = {}
        self.book = self.linked("", "officeDocument")[0]
        link = next(link for link in self._links("") if link.get("Type").endswith("/officeDocument"))
        self.link_namespace: str = link.get("Type").rpartition("/")[0]
        self.namespace: str = etree.QName(self.tree(self.book)).namespace or ""

    def _stored_name(self, part: str) -> str:
        return next((name for name in self._parts if name.lower() == part.lower()), "")

    def tree(self, part: str) -> Element:
        """What is done to it is saved."""
        name = self._stored_name(part)
        if name not in self._trees:
            # Excel's own drawings of notes and buttons are not always well-formed.
            parser = etree.XMLParser(resolve_entities=False, recover=name.lower().endswith(".vml"))
            self._trees[name] = etree.fromstring(self._parts[name], parser)
        return self._trees[name]

    def _links(self, part: str) -> Element:
        folder, name = posixpath.split(part)
        path = posixpath.join(folder, "_rels", f"{name}.rels")
        if not self._stored_name(path):
            self._parts[path] = f'<Relationships xmlns="{_RELATIONSHIPS}"/>'.encode()
        return self.tree(path)

    def _target(self, part: str, link: Element) -> str:
        return posixpath.normpath(
            posixpath.join("/", posixpath.dirname(part), urllib.parse.unquote(link.get("Target")))
        )[1:]

    def linked(self, part: str, kind: str) -> list[str]:
        return [
            self._target(part, link) for link in self._links(part) if link.get("Type").endswith(f"/{kind}")
        ]

    def linked_by(self, part: str, element: Element) -> str:
        key = element.get(f"{{{self.link_namespace}}}id")
        return next(self._target(part, link) for link in self._links(part) if link.get("Id") == key)

    def add_part(
        self, pattern: str, root: Element, content_type: str, owner: str, kind: str
    ) -> dict[str, str]:
        """Returns the attribute by which `owner` refers to it. `pattern` has a place for a free number."""
        names = (posixpath.join(posixpath.dirname(self.book), pattern.format(n)) for n in itertools.count(1))
        name = next(name for name in names if not self._stored_name(name))
        self._parts[name], self._trees[name] = b"", root
        add(self.tree(_TYPES), "Override", PartName=f"/{name}", ContentType=content_type)
        links = self._links(owner)
        used = {link.get("Id") for link in links}
        key = next(key for n in itertools.count(1) if (key := f"rId{n}") not in used)
        target = posixpath.relpath(name, posixpath.dirname(owner) or ".")
        # The strict format has no name of its own for the drawing of notes.
        namespace = _USUAL_LINKS if kind == "vmlDrawing" else self.link_namespace
        add(links, "Relationship", Id=key, Type=f"{namespace}/{kind}", Target=target)
        return {f"{{{self.link_namespace}}}id": key}

    def unlink(self, owner: str, kind: str) -> None:
        """Removes these parts, with all that they link to."""
        for link in [link for link in self._links(owner) if link.get("Type").endswith(f"/{kind}")]:
            link.getparent().remove(link)
            self._remove(self._target(owner, link))

    def _remove(self, part: str) -> None:
        if not self._stored_name(part):
            return
        inner = [self._target(part, link) for link in self._links(part)]
        folder, name = posixpath.split(part)
        for each in (part, posixpath.join(folder, "_rels", f"{name}.rels")):
            del self._parts[self._stored_name(each)]
        for entry in [entry for entry in self.tree(_TYPES) if entry.get("PartName") == f"/{part}"]:
            entry.getparent().remove(entry)
        for each in inner:
            self._remove(each)

    def set_content_type(self, part: str, content_type: str) -> None:
        for entry in (entry for entry in self.tree(_TYPES) if entry.get("PartName") == f"/{part}"):
            entry.set("ContentType", content_type)

    def saved(self) -> bytes:
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for name, data in self._parts.items():
                if name in self._trees:
                    data = etree.tostring(
                        self._trees[name], xml_declaration=not name.endswith(".vml"), encoding="UTF-8"
                    )
                archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
        return stream.getvalue()

"""Gives a PDF's links their destinations after the layout.

Typst lays out a second time all that holds a link to a label, which in a book is nearly every formula and table.
So report.typ links to the address `place:N`, and to each label only once, unseen, on the first page.
Here the former take the destinations of the latter, which are then dropped.
"""

import itertools
import re
from collections.abc import Sequence

_TABLE = re.compile(
    rb"xref\n0 \d+\n(0{10} 65535 f\r\n(?:\d{10} 00000 n\r\n)+)(trailer\n.*startxref\n)\d+\n%%EOF", re.S
)
_ENTRY = 20
_LINK = re.compile(
    rb"\d+ 0 obj\n<</Type/Annot/Subtype/Link/[^<(]*"
    rb"(?:(?P<destination>/Dest \d+ 0 R)|(?P<action>/A<</Type/Action/S/URI/URI\(place:(?P<place>\d+)\)>>))"
)
_ANNOTATION = re.compile(rb"\d+ 0 obj\s*<<\s*/Type\s*/Annot\b")
_PAGE = re.compile(rb"\d+ 0 obj\n<</Type/Page/.*/Annots\[([^\]]*)\]")


def with_destinations(pdf: bytes, places: Sequence[int]) -> bytes | None:
    """`places` are in the order of the unseen links. None if this release of Typst writes a PDF another way."""
    table = _TABLE.fullmatch(pdf, max(pdf.rfind(b"\nxref\n") + 1, 0))
    if not table:
        return None
    starts = {int(table[1][at : at + 10]): at // _ENTRY for at in range(_ENTRY, len(table[1]), _ENTRY)}
    bounds = itertools.pairwise([*sorted(starts), table.start()])
    objects = {starts[start]: pdf[start:end] for start, end in bounds}
    if not _redirect(objects, places):
        return None
    head = pdf[: min(starts)]
    *offsets, end = itertools.accumulate(map(len, objects.values()), initial=len(head))
    entries = (b"%010d 00000 n\r\n" % offset for _, offset in sorted(zip(objects, offsets, strict=True)))
    opening = pdf[table.start() : table.start(1) + _ENTRY]
    return b"".join([head, *objects.values(), opening, *entries, table[2], b"%d\n%%%%EOF" % end])


def _redirect(objects: dict[int, bytes], places: Sequence[int]) -> bool:
    """Changes the objects, which are by number, and says whether all were as expected."""
    links = {number: _LINK.match(body) for number, body in objects.items() if _ANNOTATION.match(body)}
    pages = ((number, page) for number, body in objects.items() if (page := _PAGE.match(body)))
    first, page = next(pages, (0, None))
    if not page or not all(links.values()):
        return False
    listed = [int(number) for number in page[1].split()[::3]]
    unseen = {
        number: link["destination"] for number in listed if (link := links[number]) and link["destination"]
    }
    if len(unseen) != len(places):
        return False
    destinations = dict(zip(places, unseen.values(), strict=True))
    for number, link in links.items():
        if number in unseen:
            objects[number] = b"%d 0 obj\nnull\nendobj\n" % number
        elif link and link["action"]:
            objects[number] = objects[number].replace(link["action"], destinations[int(link["place"])])
    kept = b" ".join(b"%d 0 R" % number for number in listed if number not in unseen)
    objects[first] = objects[first][: page.start(1)] + kept + objects[first][page.end(1) :]
    return True

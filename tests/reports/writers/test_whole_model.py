"""Whatever is added to the document model needs a sample here, and every writer must show it."""

import io
import shutil
import subprocess
import zipfile
from typing import get_args, get_origin

import numpy as np
import pytest

from kuicheck.engine.drawing.scene import Scene, SoilColumn, Stratum
from kuicheck.engine.tracing.plots import Mark
from kuicheck.parser.language.statements import Axis
from kuicheck.parser.text import Text
from kuicheck.parser.units import parse_unit
from kuicheck.reports.document import model
from kuicheck.reports.typesetting import boxes
from kuicheck.reports.writers.formats import DOCUMENT_SUFFIXES, document_bytes

AXIS = Axis(parse_unit("m"), Text("x"))
SAND = Stratum(0, 2, "sand", Text("sand"))
BOXES = {
    "7001": boxes.Digits("7001"),
    "symbolic": boxes.Symbol("symbolic"),
    "wordy": boxes.Word(Text("wordy")),
    "±": boxes.Operator("±"),
    "7002": boxes.Row((boxes.Digits("7002"),), boxes.Binding.SUM),
    "7003": boxes.Fenced(boxes.Digits("7003")),
    "7004": boxes.Fraction(boxes.Digits("1"), boxes.Digits("7004")),
    "7005": boxes.Power(boxes.Digits("7005"), boxes.Digits("2")),
    "7006": boxes.Root(boxes.Digits("7006")),
}
INLINES = {
    "a-string": "a-string",
    "a-text": Text("a-text"),
    "styled": model.Styled("styled", "strong"),
    "7007": model.Math(boxes.Digits("7007")),
    "linked": model.Link("linked", "whole"),
    "out of scope": model.Badge("out_of_scope"),
    "7008": model.Quantity(7008, "7008", "mm"),
    "0.709": model.Ratio(0.709),
    "in-a-tuple": ("in-a-tuple",),
}
BLOCKS = {
    "a-paragraph": model.Paragraph("a-paragraph"),
    "a-fact": model.Facts([("term", "a-fact")]),
    "a-cell": model.Table([model.Column("head")], [model.TableRow(["a-cell"])]),
    "7009": model.Formula([model.Line(boxes.Digits("7009"))]),
    "a-chart": model.Chart(
        Text("a-chart"), AXIS, AXIS, (Mark("line", Text("l"), np.arange(2.0), np.arange(2.0)),)
    ),
    "a-diagram": model.Diagram(Text("a-diagram"), Scene("d", Text("d"), (), SoilColumn((SAND,)))),
    "a-section": model.Section("a-section", []),
}


@pytest.mark.parametrize(
    ("union", "samples"), [(model.Block, BLOCKS), (model.Inline, INLINES), (boxes.Box, BOXES)]
)
def test_every_kind_has_a_sample(union, samples):
    assert {get_origin(kind) or kind for kind in get_args(union)} == set(map(type, samples.values()))


@pytest.mark.parametrize("suffix", DOCUMENT_SUFFIXES)
def test_every_writer_shows_every_kind(suffix):
    blocks = [*BLOCKS.values(), *map(model.Paragraph, INLINES.values())]
    blocks += [model.Formula([model.Line(box)]) for box in BOXES.values()]
    data = document_bytes(model.Document(Text("T"), [model.Section("S", blocks, "whole")]), suffix, "en")
    if suffix == ".pdf":
        if not shutil.which("pdftotext"):
            pytest.skip("needs pdftotext")
        data = subprocess.run(["pdftotext", "-", "-"], input=data, capture_output=True, check=True).stdout
    elif zipfile.is_zipfile(io.BytesIO(data)):
        archive = zipfile.ZipFile(io.BytesIO(data))
        data = b"".join(archive.read(name) for name in archive.namelist() if name.endswith(".xml"))
    assert [shown for shown in (*BLOCKS, *INLINES, *BOXES) if shown not in data.decode()] == []

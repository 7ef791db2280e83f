"""Every shipped example's book: its lines work on a calculator, it hides nothing, and its Japanese has no code in it."""

import re

import pytest

from kuicheck.engine.evaluation import causes
from kuicheck.engine.evaluation.analyses import method_of
from kuicheck.parser.text import Text
from kuicheck.reports.book.outlined.selection import selection_of
from kuicheck.reports.document.model import (
    Badge,
    Chart,
    Document,
    Facts,
    Formula,
    Link,
    Math,
    Paragraph,
    Quantity,
    Section,
    Styled,
    Table,
    anchor_of,
    walk,
)
from kuicheck.reports.writers.formats import document_bytes
from kuicheck.reports.writers.plain import plain
from kuicheck.web.forms import form_of
from support.line_checker import misprinted, typeset_lines, workings
from support.shipped_examples import PACKS, books_of

NOISE = re.compile(r"10\^\(-(1[2-9]|[2-9]\d)\)|10⁻(¹[²³⁴⁵⁶⁷⁸⁹]|[²³][⁰¹²³⁴⁵⁶⁷⁸⁹])")
FILE_NAME = re.compile(r"[\w./-]+\.(toml|csv|xml|xlsx|rules)\b|[\w-]+@[\w/-]+", re.ASCII)


@pytest.fixture(scope="module", params=PACKS)
def books(request):
    return books_of(request.param)


def names_of(program):
    """All that a rule file or a method calls something, except what is as short as a symbol."""
    items = [*program.items, *(table.item for table in program.tables.values())]
    names = {"true", "false", "undefined", "given", *program.codes, *(id for _, id in program.errata)}
    names |= {part for item in items for part in item.name.split(".")}
    names |= {local.name for function in program.functions.values() for local in function.parameters}
    names |= {c.name for table in program.tables.values() for c in (*table.keys, *table.columns.values())}
    for analysis in program.analyses.values():
        method = method_of(analysis)
        names |= {analysis.item.method.name, *(port.name for port in (*method.parameters, *method.results))}
    return {name for name in names if re.match("[a-z]{3}", name)}


def code_in(texts, names):
    found = {}
    for text in texts:
        words = re.findall(r"[A-Za-z][A-Za-z0-9_]*(?:-[a-z]+)*", FILE_NAME.sub("", text))
        found |= dict.fromkeys(set(words) & names, text)
        found |= {match[0]: text for match in NOISE.finditer(text)}
    return found


def inlines(document):
    for block in document.blocks():
        match block:
            case Paragraph():
                yield block.content
            case Facts():
                yield from (part for pair in block.pairs for part in pair)
            case Table():
                yield from (block.caption, *(column.header for column in block.columns))
                yield from (cell for row in block.rows for cell in row.cells)
            case Formula():
                yield from (
                    (Math(box), line.tag) for line in block.lines for box in (line.lead, line.box) if box
                )
            case Chart():
                yield from (block.title, block.horizontal.label, block.vertical.label)
                yield from (mark.label for mark in block.marks)
            case _:
                yield block.title


def pieces(content):
    if isinstance(content, tuple):
        return [piece for part in content for piece in pieces(part)]
    return pieces(content.content) if isinstance(content, Styled | Link) else [content]


def test_the_detector_finds_names_and_noise():
    texts = [
        "杭種 steel_pipe",
        "「地震時」= true",
        "-142.1×10⁻¹⁸ kN",
        "0.5 × 10^(-15)",
        "819.8×10⁻⁹",
        "pile.toml",
    ]
    assert set(code_in(texts, {"steel_pipe", "true", "pile"})) == {"steel_pipe", "true", "10⁻¹⁸", "10^(-15)"}


def test_a_japanese_book_has_no_name_from_a_rule_file(books):
    for audit, book in books:
        own = {audit.design.title, *(case.id for case in audit.cases)}
        texts = [plain(piece, "ja") for content in inlines(book) for piece in pieces(content)]
        typed = {word for text in own for word in re.findall(r"\w+", text or "", re.ASCII)}
        assert code_in(texts, names_of(audit.program) - typed) == {}, audit.design.name


def test_no_japanese_reason_doubt_or_form_has_one(books):
    """The reasons of every rule, and not only those that the examples run into."""
    for audit in {audit.program.pinned_name: audit for audit, _ in books}.values():
        program = audit.program
        found = [cause for case in audit.cases for result in case.checks.values() for cause in result.causes]
        for rule in program.rules():
            found += (
                [causes.inapplicable(program, rule)] if rule.when and rule.item.namespace == "value" else []
            )
            found += [causes.outside_range(program, condition) for condition in rule.valid]
            found += [causes.inconsistent(program, condition) for condition in rule.require]
        found += [causes.missing(variable.item) for variable in program.inputs.values()]
        found += [
            causes.doubted(doubt, part.reason) for doubt in program.doubts.values() for part in doubt.parts
        ]
        form = form_of(program, "ja")
        fields = [field for group in (*form["clauses"], *form["tables"]) for field in group["fields"]]
        texts = [cause.message("ja") for cause in found] + [
            check.label("ja") for check in program.signable.values()
        ]
        texts += [field[key] for field in (*fields, *form["values"]) for key in ("label", "hint", "bounds")]
        texts += [option["label"] for field in fields for option in field["options"]]
        assert code_in(texts, names_of(program)) == {}, program.pinned_name


def test_every_printed_line_works_on_a_calculator(books):
    count = 0
    for _, book in books:
        document = Document(Text("Formulas"), [], cover=[b for b in book.blocks() if isinstance(b, Formula)])
        markdown, html = (document_bytes(document, suffix, "en").decode() for suffix in (".md", ".html"))
        typeset = typeset_lines(html)
        assert misprinted(markdown) == misprinted(typeset) == []
        lines, typeset_too = (len(list(workings(text))) for text in (markdown, typeset))
        assert lines == typeset_too
        count += lines
    assert count > 5


def test_every_check_that_is_not_ok_is_in_the_summary_and_every_failure_is_worked(books):
    for audit, book in books:
        summary = [row for block in walk(book.sections[:1]) if isinstance(block, Table) for row in block.rows]
        listed = {
            (row.cells[0].verdict, link.anchor)
            for row in summary
            for cell in row.cells
            for link in (cell[0] if isinstance(cell, tuple) and isinstance(cell[0], tuple) else ())
            if isinstance(link, Link)
        }
        entries = [block for block in book.blocks() if isinstance(block, Section) and block.aside]
        results = [result for case in audit.cases for result in case.checks.values()]
        unsettled = [result for result in results if result.verdict not in ("ok", "not_applicable")]
        assert {(result.verdict, anchor_of(result.key)) for result in unsettled} <= listed
        failing = [e for e in entries if Badge("ng") in pieces(tuple(inlines(Document(Text(""), [e]))))]
        assert len(failing) >= len(
            {r.check.item.place for r in unsettled if r.verdict == "ng" and r.check.formula}
        )
        assert not any(entry.settled for entry in failing)


def test_every_entry_cites_its_clause_under_a_heading_of_the_outline(books):
    for audit, book in books:
        titles = [plain(section.title, "en") for section in book.sections]
        assert not [title for title in titles if re.search("Further calculation|  Calculation$", title)], (
            audit.design.name
        )
        for section in (s for s in book.sections if "our own ranges" not in plain(s.title, "en")):
            entries = [block for block in walk([section]) if isinstance(block, Section) and block.aside]
            assert [
                plain(e.title, "en") for e in entries if not re.search(r"\[.+\]", plain(e.title, "en"))
            ] == []


def test_every_figure_in_a_table_of_values_is_one_that_the_audit_has(books):
    for audit, book in books:
        steps = [step for own in selection_of(audit).steps.values() for step in own.values()]
        readings = [step.reading for step in steps]
        readings += [r for step in steps for a in (*step.arguments, *step.results) for r in a.readings]
        known = {0.0, *(reading.number for reading in readings if reading and reading.is_number)}
        tables = [b for b in book.blocks() if isinstance(b, Table) and ", by " in plain(b.caption, "en")]
        figures = {
            cell.value
            for table in tables
            for row in table.rows
            for cell in row.cells
            if isinstance(cell, Quantity)
        }
        assert figures <= known

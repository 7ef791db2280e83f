import html
import re

import pytest

from kuicheck.engine.compiling.opened_pack import open_pack
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.reports.revisions.revision_files import diff_html, rule_book_html
from support import run, write_pack

RULES = """
    when d > 7 mm
    input d D [mm] > 0 <= 950 "Diameter <b>" default 650 mm
    table t "Walls" ref T-1 by d
    value needed t_r [mm] = if D < 321 mm then t[D].thin else 0.017 * D "Wall" ref Eq-4 erratum slip valid D < 888 mm
    check c: t_r <= 44 mm otherwise review
    suspected erratum slip printed "0.17 D" used "0.017 D" evidence "The worked example"
"""


def words(page):
    return re.sub(r"\s", "", html.unescape(re.sub(r"(?s)<style>.*</style>|<[^>]*>", "", page)))


def test_every_figure_of_a_pack_is_in_its_book(tmp_path):
    write_pack(tmp_path / "pack", RULES, t="d [mm],thin [mm],stout [mm],erratum\nx < 800,9.25,13.5,slip:thin")
    assert run("rules", tmp_path / "pack", "-o", tmp_path / "book.html").status == 0
    page = (tmp_path / "book.html").read_text(encoding="utf-8")
    expected = (
        "D>7mm ≤950mm 650mm D<321mm T-1[D].thin 0.017·D D<888mm ≤44mm review x<800 9.25 13.5 Eq-4 0.17D"
    )
    assert [part for part in expected.split() if part not in words(page).replace("⋅", "·")] == []
    assert all(
        part in page for part in ("Diameter &lt;b&gt;", "The worked example", "not the shipped ones", "<math")
    )


@pytest.mark.parametrize("edition", sorted(Catalog().folders))
def test_a_shipped_book_has_every_check_and_erratum_and_no_dead_link(edition):
    page, pack = rule_book_html(Catalog(), edition, "ja"), open_pack(edition)
    used = {check.item.place for program in pack.programs.values() for check in program.checks.values()}
    checks = (item for item in pack.pack.items if item.place in used)
    texts = [
        *(item.modifiers.label for item in checks),
        *(erratum.evidence for erratum in pack.pack.errata.values()),
    ]
    printed = words(page)
    assert [text.ja for text in texts if re.sub(r"\s", "", text.ja) not in printed] == []
    assert set(re.findall(r'href="#([^"]*)"', page)) <= set(re.findall(r' id="([^"]*)"', page))


def test_the_changes_as_a_page():
    assert "4 / 5" in diff_html(Catalog(), "aij-pile@2001", "aij-pile@2019", "en")


def test_a_book_needs_a_pack_and_a_known_format(tmp_path):
    assert run("rules", "-o", tmp_path / "book.html").status == 2
    assert run("rules", "finite-pile", "-o", tmp_path / "book.doc").status == 2
    assert list(tmp_path.iterdir()) == []

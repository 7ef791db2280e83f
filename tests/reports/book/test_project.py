import json
import re
from html import unescape

import docx
import pytest

from kuicheck.reports.book import project
from support import run, write_pack

RULES = """
input force P [kN] "Force"
input wet boolean "Wet"
  default false
value twice Q [kN] = 2 * P "Twice"
check light: Q <= 20 kN "Light" ja "軽い"
check dry: P <= 1 kN "Dry" ja "乾燥"
  when wet
"""
HEAD = 'format = 1\nchecklist = "demo/main"\n'
DESIGNS = {
    "P10.toml": HEAD
    + 'title = "Ten"\n[project]\nclient = "乙 事務所"\n[[cases]]\nid = "calm"\nforce = "5 kN"\n[[cases]]\nid = "storm"\nforce = "15 kN"',
    "P2.toml": HEAD
    + '[project]\nname = "甲業務"\nclient = "乙事務所"\nstructure = "橋脚"\n[inputs]\nforce = "4 kN"\n[reported]\ntwice = "8 kN"',
    "P3.toml": "format = ",
    "south/P4.toml": HEAD + 'title = "Blank"',
}


@pytest.fixture
def check(tmp_path):
    for name, text in DESIGNS.items():
        (path := tmp_path / "designs" / name).parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
    rules = write_pack(tmp_path / "demo", RULES)

    def check(name, *more):
        status = run(
            "check", tmp_path / "designs", "--rules", rules, "--lang", "ja", "-o", tmp_path / name, *more
        ).status
        assert status == 1
        return tmp_path / name

    return check


def tables_of(path, header):
    tables = (
        [[" ".join(cell.text.split()) for cell in row.cells] for row in table.rows]
        for table in docx.Document(path).tables
    )
    return [table for table in tables if header in table[0]]


def test_the_book_opens_with_every_foundation_and_its_check_items(check):
    path = check("book.docx")
    ((_, *rows),) = tables_of(path, "基礎")[1:]
    assert [(row[0], row[1], row[3]) for row in rows] == [
        ("1", "橋脚 P2.toml", "OK"),
        ("2", "P3.toml", "未完了"),
        ("3", "Ten P10.toml", "NG"),
        ("4", "Blank south/P4.toml", "未完了"),
    ]
    assert (rows[0][5], rows[2][5], "P3.toml:1" in rows[1][4]) == ("0.400", "1.500", True)
    lists = tables_of(path, "主な内容")
    assert {tuple(table[0]) for table in lists} == {
        ("No", "項目", "主な内容", "提示資料", "該当対象", "照査", "備考")
    }
    assert [[(row[0], *row[4:6]) for row in table[1:]] for table in lists] == [
        [("1-1", "○", "OK"), ("1-2", "–", "対象外"), ("1-3", "○", "OK")],
        [("2-1", "?", "未完了")],
        [("3-1", "○", "NG"), ("3-2", "–", "対象外")],
        [("4-1", "?", "入力不足"), ("4-2", "–", "対象外")],
    ]
    assert lists[2][1][6] == "比 1.500、storm"
    headings = [p.text for p in docx.Document(path).paragraphs if p.style.name == "Heading 1"]
    assert headings == ["基礎一覧", "照査項目一覧", "No.1  橋脚", "No.2  P3.toml", "No.3  Ten", "No.4  Blank"]


def test_links_stay_within_their_own_foundation_and_processes_change_nothing(check, tmp_path):
    html = check("book.html", "-o", tmp_path / "all.json", "-o", tmp_path / "all.csv").read_text(
        encoding="utf-8"
    )
    assert check("other.html", "-j", "2").read_text(encoding="utf-8") == html
    ids = re.findall(r' id="([^"]*)"', html)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'href="#([^"]*)"', html)) <= set(ids)
    third = html[html.index('id="foundation-3"') : html.index('id="foundation-4"')]
    assert "no3-value-twice" in re.findall(r'href="#([^"]*)"', third)
    assert set(re.findall(r'href="#([^-]*)-', third)) == {"no3"}
    assert str(tmp_path) not in html
    assert len(json.loads((tmp_path / "all.json").read_bytes())["designs"]) == 4
    assert len((tmp_path / "all.csv").read_bytes().splitlines()) == 6


def test_the_cover_takes_what_the_designs_say_and_warns_where_they_differ(check, tmp_path):
    def cover():
        html = check("book.html").read_text(encoding="utf-8")
        return unescape(re.sub("<[^>]*>", "", html[html.index("<header>") : html.index("</header>")]))

    said = cover()
    assert all(words in said for words in ("甲業務", "乙事務所", "総合判定 NG", "照査していない設計が 1 件"))
    assert "異なります" not in said
    (tmp_path / "designs" / "P5.toml").write_text(HEAD + '[project]\nclient = "丙"', encoding="utf-8")
    assert "発注者が異なります" in cover()


def test_too_many_designs_give_the_lists_alone_and_say_so(check, monkeypatch):
    monkeypatch.setattr(project, "MOST_BOUND", 3)
    text = check("book.md").read_text(encoding="utf-8")
    assert all(words in text for words in ("3 件を超える", "| 3-1 |", "P3.toml", "同梱のものではありません"))
    assert "設計条件" not in text

import datetime
import io
import json
import os
import re
import shutil
import subprocess
import sys
from html import unescape

import openpyxl
import pytest
from markdown_it import MarkdownIt

import kuicheck
from kuicheck.reports import report_files
from kuicheck.reports.report_files import REPORT_SUFFIXES, render_report, write_report
from support import EXAMPLES, audit_demo, run, write_pack
from support.word_files import NAMES, word_part

pytestmark = pytest.mark.filterwarnings("ignore:.* extension is not supported")

FENCE = EXAMPLES / "hkd-road" / "snow-fence.toml"
ODD = ["=1+1", "<b>x</b>", "#panic()", "a|b*c*_d_", "$x$`y`", "[l](u)&amp;", "@SUM(1)", "1.5e3"]
RULES = """
input force P [kN] "<i>F</i>#panic()"
input kind choice "Kind"
  option a "$</math>#panic()"
input limit P_a [kN] "Limit"
  default 10 kN
value spare S [kN] = P_a - P "Spare" supplied
check strength: P <= P_a and S < 99 kN "Strength" ja "強度"
  when kind is a
judge look "Look"
plot forces "<u>$x_1$"
  horizontal [kN] "$a$<b>"
  vertical [kN] "y"
  draw points (P, P_a) over cases "_</text>"
"""


def text_of(data, suffix):
    """What a reader of the file sees, with no white space."""
    if suffix == ".pdf":
        if not shutil.which("pdftotext"):
            pytest.skip("needs pdftotext")
        text = subprocess.run(
            ["pdftotext", "-raw", "-", "-"], input=data, capture_output=True, check=True
        ).stdout.decode()
    elif suffix == ".xlsx":
        cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(data)) for row in sheet for cell in row]
        assert not [cell for cell in cells if cell.data_type == "f"]
        text = "".join(str(cell.value) for cell in cells if cell.value is not None)
    elif suffix == ".docx":
        text = "".join(
            word_part(data, "word/document.xml").xpath("//w:t/text() | //m:t/text()", namespaces=NAMES)
        )
    elif suffix == ".json":
        text = json.dumps(json.loads(data), ensure_ascii=False)
    else:
        html = (
            MarkdownIt("commonmark").enable("table").render(data.decode())
            if suffix == ".md"
            else data.decode()
        )
        text = unescape(re.sub("<[^>]*>", "", html))
    return "".join(text.split())


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    folder = write_pack(tmp_path_factory.mktemp("pack"), RULES)
    with (folder / "pack.toml").open("a", encoding="utf-8") as manifest:
        manifest.write('caveat = { en = "From a summary.", ja = "要約による。" }\n')
    return audit_demo(
        folder,
        {"kind": "a", "spare": "3 kN"},
        title='- "title" \\ \x07',
        project={"name": "=job", "client": "<client>", "signers": [{"role": "a|role", "name": "#signer"}]},
        cases=[{"id": name, "force": f"{4 + index} kN"} for index, name in enumerate(ODD)],
        sign_offs=[{"check": "look", "by": "=cmd()", "date": "2026-04-01", "reason": "one\n\n# two </td>"}],
    )


@pytest.mark.parametrize("suffix", REPORT_SUFFIXES)
def test_text_stays_text_and_reservations_are_in_every_format(odd, suffix):
    text = text_of(render_report(odd, suffix, "en"), suffix)
    words = [*ODD, "=cmd()", "#two</td>", "<i>F</i>#panic()", "From a summary.", "are not the shipped ones"]
    words += ["=job", "<client>", "a|role", "#signer"]
    words += ["the only edition", "default", "supplied", odd.program.sources[0].hash]
    words += [] if suffix == ".json" else ["$</math>#panic()", "<u>$x_1$", '- "title" \\']
    assert [word for word in words if "".join(word.split()) not in text] == []


@pytest.mark.parametrize("suffix", [".html", ".pdf", ".docx", ".xlsx", ".md"])
def test_japanese(odd, suffix):
    text = text_of(render_report(odd, suffix, "ja", datetime.date(2026, 4, 2)), suffix)
    words = [
        "照査報告書",
        "強度",
        "ここに",
        "既定値",
        "設計者が指定",
        "要約による。",
        "同梱のものではありません",
        "2026-04-02",
    ]
    assert [word for word in words if word not in text] == []


def test_another_process_writes_the_same_bytes(tmp_path):
    outputs = [word for suffix in REPORT_SUFFIXES for word in ("-o", str(tmp_path / f"report{suffix}"))]
    command = [sys.executable, "-m", "kuicheck", "check", str(FENCE), "--lang", "ja", *outputs]
    subprocess.run(
        command, check=True, capture_output=True, env=os.environ | {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo"}
    )
    audit = kuicheck.check(FENCE)
    assert [
        s for s in REPORT_SUFFIXES if (tmp_path / f"report{s}").read_bytes() != render_report(audit, s, "ja")
    ] == []


def test_html_stands_alone_and_every_link_leads_somewhere():
    html = render_report(kuicheck.check(FENCE), ".html", "ja").decode()
    ids, targets = re.findall(r' id="([^"]*)"', html), re.findall(r'(?:href|src)="([^"]*)"', html)
    assert len(ids) == len(set(ids))
    assert (
        {"#value-beta", "#value-pile_diameter", "#check-bending_stress"}
        <= set(targets)
        <= {f"#{name}" for name in ids}
    )
    assert "<script" not in html
    assert html.count("<figure><svg") >= 2


def test_the_filter_hides_only_what_has_passed(odd):
    html = render_report(odd, ".html", "en").decode()
    summary = html[html.index('id="summary"') : html.index('id="conditions"')]
    rows = re.findall(r'<tr( class="settled")?><td[^>]*><b class="badge (\w+)"', summary)
    assert set(rows) == {("", "ng"), (' class="settled"', "ok")}
    assert '<section id="check-strength" class="minor aside">' in html


def test_pdf_is_a4_with_bookmarks_and_its_own_font(odd):
    pdf = render_report(odd, ".pdf", "ja")
    assert re.search(rb"/MediaBox ?\[0 0 595\.\d+ 841\.\d+\]", pdf)
    assert all(part in pdf for part in (b"/Outlines", b"IPAexGothic", b"/FontFile2"))
    assert re.search(r"2/\d", text_of(pdf, ".pdf"))


def test_a_cell_longer_than_a_page_loses_nothing(tmp_path):
    reason = "\n".join(f"line{number}." for number in range(120))
    sign_off = {"check": "look", "by": "the checker", "date": "2026-04-01", "reason": reason}
    audit = audit_demo(write_pack(tmp_path, 'judge look "Look"'), sign_offs=[sign_off])
    assert text_of(render_report(audit, ".pdf", "en"), ".pdf").count("line119.") == 1
    assert text_of(render_report(audit, ".pdf", "en", full_trace=True), ".pdf").count("line119.") == 3


def test_excel_has_numbers_units_filters_and_frozen_headers(odd):
    book = openpyxl.load_workbook(io.BytesIO(render_report(odd, ".xlsx", "en")))
    header, first, *_ = book["Checks"].values
    row = dict(zip(header, first, strict=True))
    assert (row["Verdict"], row["Design value [kN]"], row["Limit [kN]"]) == ("NG", 11, 10)
    assert row["Ratio"] == pytest.approx(1.1)
    for name in ("Checks", "Design conditions", "Values"):
        assert book[name].freeze_panes == "A2"
        assert book[name].auto_filter.ref.startswith("A1:")


def test_a_failure_leaves_the_earlier_report_whole(odd, tmp_path, monkeypatch):
    path = tmp_path / "report.json"
    path.write_text("earlier")

    def fill_the_disk(draft, data):
        draft.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(report_files.Path, "write_bytes", fill_the_disk)
    with pytest.raises(kuicheck.KuicheckError, match="No space left"):
        write_report(odd, path, "en")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_an_unknown_suffix_is_refused(tmp_path):
    result = run("check", FENCE, "-o", tmp_path / "report.doc")
    assert (result.status, ".pdf" in result.err, list(tmp_path.iterdir())) == (2, True, [])

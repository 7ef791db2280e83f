"""The steps of the Japanese manual. With KUICHECK_TAKE_PICTURES=1 they also take its pictures."""

import docx
import openpyxl
import pytest

import kuicheck
from support import EXAMPLES, ROOT, run
from support.manual_reader import TAKES_PICTURES, Reader
from support.page_steps import settled


@pytest.fixture
def follow(page, tmp_path):
    page.click("#language")
    return lambda chapter: Reader(page, chapter, tmp_path)


def card(reader, title):
    return reader.see(title).locator("xpath=ancestor::article")


def test_starting(page, follow):
    reader = follow("start")
    if TAKES_PICTURES:
        page.context.unroute_all()
        page.reload()
        page.locator(".jobs svg").nth(3).wait_for(timeout=300_000)
    reader.picture("start", ".home", 340)
    reader.press("設計例を開く", card(reader, "防雪柵・標識の杭"))
    assert settled(page) == "OK"
    reader.press("kuicheck")
    reader.see("このブラウザに保存された設計")
    manual = reader.open_tab("使い方")
    assert manual.title() == "kuicheck の使い方"
    assert manual.evaluate("[...document.images].every((image) => image.naturalWidth)") or TAKES_PICTURES
    assert not reader.unused()


def test_a_job_from_its_log_to_a_signed_book(page, follow):
    reader = follow("job")
    reader.press("新規に入力", card(reader, "擁壁の杭基礎"))
    reader.press("フーチング・杭配置")
    reader.press("未入力の欄へ")
    reader.enter_list("footing")
    reader.press("行を追加", page.locator('[data-grid="pile_rows"]'))
    reader.enter_table("rows")
    reader.press("杭", page.locator(".steps"))
    settled(page)
    page.evaluate("scrollTo(0, 0)")
    reader.picture("form", "html")
    reader.enter_list("piles")

    reader.press("地盤")
    reader.choose_files("柱状図 (XML) から取り込む…", EXAMPLES / "hkd-road/wall-log.xml")
    reader.enter("孔口から設計上の地盤面までの深さ", "1.7")
    page.locator("dialog svg", has_text="設計上の地盤面").wait_for()
    reader.picture("log", "dialog")
    reader.press("地層を取り込む")
    page.wait_for_selector(".logged")
    reader.see("入力が必要な列")
    reader.press("閉じる")
    reader.enter_list("layers", rows=4)
    reader.enter_list("ground")
    reader.press("杭頭結合部", page.locator(".steps"))
    reader.enter_list("heads")
    reader.press("荷重", page.locator(".steps"))
    reader.enter_table("loads")
    assert settled(page) == "未完了"
    assert "残り" not in page.locator(".steps").inner_text()

    for number in range(5):
        reader.see("要判断", page.locator(".list tbody")).locator("xpath=ancestor::tr//button").click()
        reader.enter("確認者", "照査者名", -1)
        reader.enter("理由", "記入例。図面と照合した。", -1)
        reader.field("すべての荷重ケースに適用").check()
        if number == 0:
            reader.see("差し戻す")
            reader.picture("sign", "dialog")
        reader.press("確認済みにする")
        page.wait_for_selector("dialog", state="detached")
        settled(page)
    reader.press("比較検討")
    reader.press("閉じる", page.locator("dialog"))

    reader.press("フーチング・杭配置")
    reader.press("表紙: 業務名・発注者・押印欄")
    for label, text in (("業務名", "架空の道路設計業務"), ("役割", "照査技術者"), ("氏名", "照査者名")):
        reader.enter(label, text)
    settled(page)
    reader.see("OK", page.locator(".overall"))
    reader.press("杭", page.locator(".steps"))
    reader.press("側面図")
    page.evaluate("scrollTo(0, 0)")
    reader.picture("results", ".results")
    reader.take(ROOT / "docs/images/page.png", "html")
    reader.see("PDF")
    book = "".join(docx.Document(reader.save("Word")).element.itertext())
    assert all(
        words in book for words in ("架空の道路設計業務", "照査技術者", "図面と照合した", "wall-log.xml")
    )

    job = reader.save("案件を保存")
    example = kuicheck.check(EXAMPLES / "hkd-road/pile-foundation.toml")
    for typed, given in zip(kuicheck.check(job).cases, example.cases, strict=True):
        ratios = {name: check.ratio for name, check in given.checks.items()}
        assert {name: check.ratio for name, check in typed.checks.items()} == pytest.approx(ratios)
    reader.press("kuicheck")
    reader.choose_files("ファイルを開く…", job)
    assert settled(page) == "OK"
    assert not reader.unused()


def test_checking_a_sheet(page, follow):
    reader = follow("sheet")
    reader.press("見本で試す")
    reader.see("不一致", page.locator("tbody"))
    reader.picture("sheet", ".cases", 525)
    path = reader.save("このブックを保存")
    workbook = openpyxl.load_workbook(path)
    workbook.active.append(["壁高", "Hw", 5, 5, "m"])
    for cell in (cell for row in workbook.active.iter_rows() for cell in row if cell.data_type == "f"):
        cell.value = openpyxl.load_workbook(path, data_only=True).active[cell.coordinate].value
    workbook.save(path)

    reader.press("kuicheck")
    reader.choose_files("シートを選ぶ…", path, within=card(reader, "手持ちの Excel 計算書を照査"))
    reader.see("このファイルは何の計算ですか")
    reader.press("杭とフーチングの結合部")
    reader.see("未確定の項目")
    reader.field("対応する項目").select_option(label="読み込まない")
    reader.used.add("読み込まない")
    page.get_by_text("未確定 0").wait_for()
    form = reader.save("対応表を保存")
    reader.choose_files("ファイルを開く…", path.rename(path.with_name("next.xlsx")), form)
    reader.see("next.xlsx,")
    page.get_by_text("未確定 0").wait_for()
    reader.see("読み取った項目")
    reader.see("一致")
    marked = openpyxl.load_workbook(reader.save("赤黄チェックを保存 (Excel)")).worksheets[0]
    assert "2.5" in marked["D19"].comment.text  # 150 kN / (600 mm × 100 mm)
    reader.press("設計として開く (入力の追加・確認記録)")
    assert settled(page) == "未完了"
    assert not reader.unused()


def test_the_verdicts(page, follow):
    reader = follow("verdicts")
    verdicts = ["ok", "ng", "review", "missing", "out_of_scope", "invalid", "not_applicable", "incomplete"]
    words = page.evaluate("async (all) => all.map((await import('/static/words.js')).t)", verdicts)
    assert reader.chapter.xpath(".//kbd/text()")[: len(words)] == words
    reader.used.update(words)
    reader.press("設計例を開く", card(reader, "防雪柵・標識の杭"))
    reader.see("比", page.locator(".list thead"))
    assert not reader.unused()


def test_following_a_revision(page, follow, restart, tmp_path, request):
    assert run("pack", "new", tmp_path / "2030", "--extends", "aij-pile@2019").status == 0
    request.addfinalizer(restart)
    restart(str(tmp_path / "2030"))
    reader = follow("revision")
    reader.see("2 つの版を比べる")
    reader.field("旧").select_option("aij-pile@2001")
    reader.field("新").select_option("aij-pile@2019")
    assert "引抜き" in reader.open_tab("変更点を表示").inner_text("body")

    reader.choose_files("ファイルを開く…", EXAMPLES / "aij-pile/revision-uplift.toml")
    assert settled(page) == "OK"
    reader.press("改定の影響")
    reader.field("比べる版").select_option("aij-pile@2019")
    reader.picture("revision", "dialog:has(tr strong)", 318)
    reader.field("比べる版").select_option("aij-pile@2030")
    reader.press("設計をこの版に切り替える")
    page.wait_for_selector("dialog", state="detached")
    assert settled(page) == "NG"
    audit = kuicheck.check(reader.save("案件を保存"), rules=[tmp_path / "2030"])
    assert audit.program.edition.id == "aij-pile@2030"
    assert not reader.unused()


def test_the_limits(page, follow):
    reader = follow("limits")
    assert "4.2.1" in reader.open_tab("規則集", page.locator(".pack", has_text="道路設計要領")).inner_text(
        "body"
    )
    reader.press("原本と照合する")
    page.wait_for_selector("#tally")
    assert not reader.unused()

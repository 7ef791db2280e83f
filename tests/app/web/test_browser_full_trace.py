from support.page_steps import open_example, saved


def test_a_box_beside_the_reports_asks_for_the_full_trace(page, tmp_path):
    open_example(page, "hkd-road/pile-head.toml")
    assert "Calculation by clause" not in saved(page, "Markdown", tmp_path).read_text(encoding="utf-8")
    page.get_by_label("Full trace").check()
    assert "Calculation by clause" in saved(page, "Markdown", tmp_path).read_text(encoding="utf-8")

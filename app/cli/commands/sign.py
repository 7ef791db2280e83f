import argparse
import datetime
from dataclasses import replace
from pathlib import Path

from kuicheck.cli.commands import add_design
from kuicheck.cli.table_arguments import add_table, audit_of, table_of
from kuicheck.parser.errors import printable
from kuicheck.parser.sheets.suffixes import is_table
from kuicheck.parser.text import Language, Text

ORDER = 22
SUMMARY = Text("sign off a check, or reject it", "照査項目を確認済みにする、または差し戻す")
_HELP = {
    "name": Text("a check, or a reported figure", "照査の名前、または設計書の値の名前"),
    "by": Text("the checker's name", "確認者の名前"),
    "reason": Text("what was judged, and how", "判断の内容と根拠"),
    "reject": Text("refuse it, which makes it NG", "差し戻す (NG になる)"),
    "case": Text("one load case or row; by default all", "荷重ケースまたは行 (既定はすべて)"),
    "date": Text("by default today", "確認日 (既定は今日)"),
}


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    words = {name: text(language) for name, text in _HELP.items()}
    add_design(parser, language)
    parser.add_argument("name", metavar="CHECK", help=words["name"])
    parser.add_argument("--by", metavar="NAME", required=True, help=words["by"])
    parser.add_argument("--reason", metavar="TEXT", required=True, help=words["reason"])
    parser.add_argument("--reject", action="store_true", help=words["reject"])
    parser.add_argument("--case", metavar="ID", help=words["case"])
    parser.add_argument("--date", metavar="YYYY-MM-DD", type=datetime.date.fromisoformat, help=words["date"])
    add_table(parser, language)


def run(options: argparse.Namespace) -> int:
    from kuicheck.engine.signing import new_sign_off
    from kuicheck.engine.tabular.table import CaseTable
    from kuicheck.engine.verdicts import VERDICT_LABELS
    from kuicheck.parser.designs.job_files import is_job, read_job
    from kuicheck.parser.designs.sign_off_files import EMPTY, file_beside, with_sign_off
    from kuicheck.parser.files import limits
    from kuicheck.parser.files.decoding import read_bytes
    from kuicheck.reports.atomic import write_atomically

    cases = [] if options.case is None else [options.case]
    table = table_of(options) if is_table(options.file) else None
    if isinstance(table, CaseTable):
        rows = table.select(cases)
        audit, path, kind, case = table.audit(rows), Path(file_beside(options.file)), "check", ""
    else:
        audit, path, kind, case = (
            audit_of(options, [], table),
            Path(file_beside(options.file) if table else options.file),
            "",
            options.case or "",
        )
    date = options.date or datetime.date.today()
    sign_off = new_sign_off(
        audit, options.name, options.by, options.reason, date, case=case, rejected=options.reject, kind=kind
    )
    if isinstance(table, CaseTable) and cases:
        sign_off = replace(sign_off, case=rows.ids[0])
    if is_job(path.name):
        job = read_job(path)
        signed = replace(job, design=with_sign_off(job.design, str(path), sign_off)).packed()
    else:
        old = read_bytes(path, limits.DESIGN_FILE_BYTES) if path.exists() else EMPTY
        signed = with_sign_off(old, str(path), sign_off)
    write_atomically(path.resolve(), signed)
    verdict = VERDICT_LABELS[audit_of(options, cases).verdict]
    what = Text("refusal", "差戻し") if options.reject else Text("sign-off", "確認記録")
    said = Text(
        f"Added the {what.en} of `{sign_off.name}` to {path}. The verdict is now {verdict.en}.",
        f"`{sign_off.name}` の{what.ja}を {path} に追加しました。現在の判定は「{verdict.ja}」です。",
    )
    print(printable(said(options.lang)))
    return 0

"""A commented design file with every input of a checklist left to fill in."""

import itertools
import json

from kuicheck.engine.binding.entries import bounds_text
from kuicheck.engine.program.compiled import Program, Variable
from kuicheck.parser.designs.design_files import DESIGN_FORMAT
from kuicheck.parser.designs.project import PROJECT_LABELS
from kuicheck.parser.errors import printable
from kuicheck.parser.text import Language, Text, joined

_INSTRUCTIONS = Text(
    'Write each value between the quotes, a number with its unit: "800 mm", "0.8 m".\n'
    "Leave empty what you do not know or what does not apply; `kuicheck check` says what it still needs.",
    '値は引用符の間に書き、数値には "800 mm"、"0.8 m" のように単位を付けます。\n'
    "不明な項目や該当しない項目は空のままにします。足りない入力は `kuicheck check` が知らせます。",
)
_CASES = Text(
    "Load cases: repeat this block with the inputs that differ.",
    "荷重ケース: このブロックを繰り返し、異なる入力だけを書きます。",
)
_REPORTED = Text(
    "Your own results, to be compared with the recomputed ones.",
    "設計書の計算値です。再計算した値と照合します。",
)
_SIGN_OFFS = Text(
    "A sign-off closes a check that needs judgement. `kuicheck sign` adds one that is tied to the inputs.",
    "要判断の照査は、確認記録で完了します。`kuicheck sign` を使うと、入力に対応付けた確認記録を追加できます。",
)
_FROM_LOG = Text(
    "To take the layers from a boring log, replace [[layers]] with what `kuicheck boring FILE` prints last.",
    "柱状図から地層を取り込むには、[[layers]] を `kuicheck boring ファイル` の末尾に表示される行に置き換えます。",
)
_PROJECT = Text(
    "For the report's cover. All may stay empty.", "報告書の表紙に記す事項です。空欄でもかまいません。"
)
_SIGNERS = Text(
    "A box for a seal: repeat this block for each signer.", "押印欄: 1 人ごとにこのブロックを繰り返します。"
)
_REPEAT = Text("repeat this block for each row", "1 行ごとにこのブロックを繰り返します")


def design_template(program: Program, language: Language, pinned: bool = False) -> str:
    def comment(text: Text | str) -> list[str]:
        words = text if isinstance(text, str) else text(language)
        return [f"# {line}".rstrip() for line in printable(words).split("\n")]

    def fields(rows: str) -> list[str]:
        lines: list[str] = []
        variables = (variable for variable in program.inputs.values() if variable.rows == rows)
        for clause, group in itertools.groupby(variables, lambda variable: variable.item.clause):
            if clause and not rows:
                lines += ["", *comment(Text(f"---- {clause.id} ") + clause.title + " ----")]
            for variable in group:
                lines += ["", *(line for text in description(variable) for line in comment(text))]
                lines.append(f'{_key(variable.name.rpartition(".")[2])} = ""')
        return lines

    lines = [*comment(program.checklist.title), *comment(_INSTRUCTIONS), ""]
    lines += [
        f"format = {DESIGN_FORMAT}",
        'title = ""',
        f"checklist = {_string(program.pinned_name if pinned else program.name)}",
        "",
        *comment(_PROJECT),
        "[project]",
        *(f'{key} = ""  # {label(language)}' for key, label in PROJECT_LABELS.items()),
        *comment(_SIGNERS + '\n[[project.signers]]\nrole = ""\nname = ""'),
        "",
        "[inputs]",
        *fields(""),
    ]
    for name, item in program.child_tables.items():
        lines += ["", *comment(_FROM_LOG)] if name == "layers" and item.modifiers.stacked else []
        lines += ["", *comment(item.modifiers.label + ": " + _REPEAT), f"[[{_key(name)}]]", *fields(name)]
    lines += ["", *comment(_CASES), "# [[cases]]", '# id = ""', "", *comment(_REPORTED), "[reported]"]
    for variable in program.variables.values():
        if not (variable.is_input or variable.rows or variable.item.beside):
            lines += comment(Text(f'{_key(variable.name)} = ""  # ') + variable.label + _unit(variable))
    open_checks = [check for check in program.checks.values() if check.formula is None]
    lines += ["", *comment(_SIGN_OFFS)] if open_checks else []
    for check in open_checks:
        block = f'[[sign_offs]]\ncheck = {_string(check.name)}\nby = ""\ndate = ""\nreason = ""'
        lines += ["", *comment(Text("# ") + check.label), *comment(block)]
    return "\n".join(lines) + "\n"


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _key(name: str) -> str:
    return name if name.isascii() and name.isidentifier() else _string(name)


def _unit(variable: Variable) -> str:
    return "" if variable.unit.is_plain else f" [{variable.unit.text}]"


def description(variable: Variable, options: bool = True) -> list[Text]:
    modifiers = variable.item.modifiers
    title = variable.label + (f" {variable.item.symbol}" if variable.item.symbol else "") + _unit(variable)
    lines = [
        joined(
            [title, bounds_text(variable), Text("true | false" if variable.kind.tag == "boolean" else "")],
            ", ",
        )
    ]
    lines += [Text(f"  {option}: ") + label for option, label in variable.options.items() if options]
    if not variable.is_input:
        lines.append(Text("Computed if left empty.", "空欄なら計算します。"))
    elif variable.formula:
        lines.append(
            Text(f"If left empty: {variable.formula.written}", f"空欄の場合: {variable.formula.written}")
        )
    if modifiers.refer:
        lines.append(Text("See ", "参照: ") + modifiers.refer)
    return [*lines, *modifiers.notes]

"""What `pack new` writes. The figures are made up."""

from kuicheck.parser.text import Text

FIRST_EDITION_HELP = Text(
    """\
# A made-up clause that shows each kind of statement. Put your document's clauses in its place,
# list them in register.csv, then run `kuicheck lint FOLDER` and `kuicheck test FOLDER`.
""",
    """\
# 書き方を示すための架空の条項です。お手元の基準の条項に書き換え、register.csv に列挙してから、
# `kuicheck lint フォルダ` と `kuicheck test フォルダ` で確認してください。
""",
)

RULES = """
checklist main "Shelf" ja "棚板"
  includes main

clause 1.1 "Load on a shelf" ja "棚板の荷重"

  input span   L [mm] > 0  "Span"            ja "支間"
  input weight W [kN] >= 0 "Weight it holds" ja "積載重量"

  table allowable_loads "Allowable load" ja "許容荷重"
    ref 表1.1
    by span

  value line_load w [kN/m] = W / L
    "Load per length" ja "単位長さあたりの荷重"

  check load: w <= allowable_loads[L].load
    "Load on the shelf" ja "棚板の荷重"

  example short "A short shelf" ja "短い棚板"
    given L = 500 mm, W = 0.4 kN
    expect w = 0.8 kN/m, load ok
  example "A long shelf" ja "長い棚板"
    from short
    given L = 1000 mm, W = 0.6 kN
    expect load ng
"""

TABLE = """\
span [mm],load [kN/m]
L < 900,1.0
900 <= L <= 1800,0.5
"""

REGISTER = """\
id,kind,status,en,ja
1.1,clause,computed,Load on a shelf,棚板の荷重
表1.1,table,computed,Allowable load,許容荷重
"""

AMENDMENT_HELP = Text(
    """\
# Write here only what differs from {base}. To read its rules: kuicheck pack export {base} FOLDER
#
# To change a statement, copy it with its `clause` line and put `replace` before it:
#   clause 1.1 "Title" ja "表題"
#     replace check NAME: a <= 0.9 * b
#       "Label" ja "名称"
#
# To withdraw a clause, or one check:
#   withdraw clause 1.2 "Reason" ja "理由"
#   withdraw check NAME "Reason" ja "理由"
#
# To change a table, put the whole table in this folder under its own name, as NAME.csv.
# To add a clause, write it in a file named like the rule file that it joins, and list it in register.csv.
# Write an `example` for each change, then: kuicheck lint FOLDER, kuicheck test FOLDER, kuicheck diff {base} FOLDER
""",
    """\
# {base} から変わる部分だけを書きます。元の規則を読むには: kuicheck pack export {base} フォルダ
#
# 文を変更するには、`clause` の行とともに写し、先頭に `replace` を付けます。
#   clause 1.1 "Title" ja "表題"
#     replace check 名前: a <= 0.9 * b
#       "Label" ja "名称"
#
# 条項や照査を廃止するには:
#   withdraw clause 1.2 "Reason" ja "理由"
#   withdraw check 名前 "Reason" ja "理由"
#
# 表を変更するには、表の全体を同じ名前 (名前.csv) でこのフォルダに置きます。
# 条項を追加するには、追加先の規則ファイルと同じ名前のファイルに書き、register.csv に列挙します。
# 変更ごとに `example` を書き、kuicheck lint フォルダ、kuicheck test フォルダ、kuicheck diff {base} フォルダ で確認します。
""",
)

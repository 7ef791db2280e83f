"""Bounds on files that come from other people. docs/rules/language.md and docs/using/tables.md state them."""

RULE_FILE_BYTES = 256 * 1024
RULE_FILE_WORDS = 10_000
TABLE_FILE_BYTES = 1024 * 1024
DESIGN_FILE_BYTES = 1024 * 1024
CASE_TABLE_BYTES = 16 << 20
JOB_FILE_BYTES = 128 << 20
"""Packed or unpacked."""
MOTION_FILE_BYTES = 32 * 1024 * 1024
WORKBOOK_BYTES = 512 << 20
"""Of an xlsx file once unpacked, as are the next three."""
UPLOADED_WORKBOOK_BYTES = 256 << 20
WORKBOOK_TEXT_BYTES = 64 << 20
WORKBOOK_STYLE_BYTES = 32 << 20
OLD_WORKBOOK_BYTES = 64 << 20
PACK_FILES = 500
TABLE_CELLS = 50_000
OWN_SHEET_CELLS = 50_000
LINE_LENGTH = 4000
BRACKET_DEPTH = 30
FORMULA_DEPTH = 60
FORMULA_SIZE = 20_000
"""Operations in one formula, with its functions written out."""
NESTED_SUMS = 3
SUM_TERMS = 20_000_000
"""Rows times rows times samples, in the sums and extremes of one formula for one design."""
DEPENDENCY_DEPTH = 60
CHILD_ROWS = 10_000

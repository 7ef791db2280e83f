"""Bounds on files that come from other people. docs/rules/language.md states them."""

RULE_FILE_BYTES = 256 * 1024
RULE_FILE_WORDS = 10_000
TABLE_FILE_BYTES = 1024 * 1024
DESIGN_FILE_BYTES = 1024 * 1024
CASE_TABLE_BYTES = 16 << 20
MOTION_FILE_BYTES = 32 * 1024 * 1024
PACK_FILES = 500
TABLE_CELLS = 50_000
LINE_LENGTH = 4000
BRACKET_DEPTH = 30
FORMULA_DEPTH = 60
FORMULA_SIZE = 20_000
"""Operations in one formula, with its functions written out."""
NESTED_SUMS = 3
DEPENDENCY_DEPTH = 60
CHILD_ROWS = 10_000

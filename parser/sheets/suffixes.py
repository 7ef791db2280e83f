"""Which file names are those of spreadsheets. It imports nothing, since every command asks."""

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".parquet", ".pq")


def is_table(name: str) -> bool:
    return name.lower().endswith(_SUFFIXES) and not name.lower().endswith(".toml.txt")

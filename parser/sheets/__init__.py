"""CSV, Excel and Parquet as cells: the one reader for packs, cases and motions."""

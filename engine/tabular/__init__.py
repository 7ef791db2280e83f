"""Tables of designs, one case a row: from a sheet's cells to arrays of verdicts."""

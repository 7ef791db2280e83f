"""A sweep in the terminal, as JSON, as tables and as plots."""

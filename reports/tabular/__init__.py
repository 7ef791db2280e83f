"""The results of a table of cases, and the blank table to fill in."""

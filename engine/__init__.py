"""Checks packs, compiles checklists, evaluates them and traces the results."""

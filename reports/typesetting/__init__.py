"""Formulas and numbers laid out for any format."""

"""Evaluates checked formulas on arrays, one language construct a module."""

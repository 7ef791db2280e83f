"""Resolves names and proves dimensions, one language construct a module."""

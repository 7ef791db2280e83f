"""Packs: the catalog, editions, amendments, the register and tables."""

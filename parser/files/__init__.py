"""Bytes to text, TOML and XML with places, limits on files, and the cache."""

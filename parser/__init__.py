"""Text to typed data: rule files, units, tables and designs."""

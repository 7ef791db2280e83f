"""A sweep as JSON, as tables and as plots."""

"""From a design's entries to arrays."""

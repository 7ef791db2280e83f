"""A pack's drawings, worked out with one design's values."""

"""Ground motion records."""

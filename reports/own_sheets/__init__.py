"""What was found in a designer's own sheet: its wording, its JSON and the marked copy."""

"""What the author of a pack runs: its examples, and the checks that need no design."""

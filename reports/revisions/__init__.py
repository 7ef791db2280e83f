"""What a pack's author sees: lint, tests, the rule book, a diff and its impact."""

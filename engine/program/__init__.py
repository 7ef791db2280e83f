"""A compiled checklist, and the inputs that it runs on, as plain data."""

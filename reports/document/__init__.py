"""A document that knows no format, and the calculation book that is built as one."""

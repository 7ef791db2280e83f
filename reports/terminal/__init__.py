"""All that prints to a console."""

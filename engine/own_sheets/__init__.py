"""A calculation that its designer laid out freely in a spreadsheet, read as a design."""

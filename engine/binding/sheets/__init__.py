"""What the headers and cells of a sheet mean to a checklist."""

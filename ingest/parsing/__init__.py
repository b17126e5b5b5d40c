"""From text to numbers: rows, the layout of a table, its columns and their units."""

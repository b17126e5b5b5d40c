"""The SQL page: a read-only editor, and a chart of the result."""

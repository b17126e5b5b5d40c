"""The Compare page: one selection's STFs laid over each other, or two selections side by side."""

"""The Earthquake page: one stored or uploaded STF, with a panel for each result."""

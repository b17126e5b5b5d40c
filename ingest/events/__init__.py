"""Which STFs are of one earthquake, and what event metadata adds to their origins."""

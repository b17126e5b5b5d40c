"""The shape of an STF, apart from its size and its duration."""

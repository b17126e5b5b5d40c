"""How far a decomposition can be trusted: its stability, and synthetic STFs with known subevents."""

"""The source in the Earth: its mechanism, the rock around it, and finite faults."""

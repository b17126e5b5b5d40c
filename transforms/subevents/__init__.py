"""Splitting an STF into pulses: the methods, the forward pass, the pulse shapes and refinement."""

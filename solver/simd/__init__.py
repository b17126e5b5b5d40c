"""Vector types and Fourier transforms for the compiled time loops."""

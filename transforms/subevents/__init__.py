"""Splitting an STF into pulses.

`decomposition` (one STF) and `batches` (many) are the entry points, and `methods` has their parameters.
A pulse shape is a `kernel.Kernel`, found by name in `kernels`; most use the published `forward_pass`.
`refined` and `scaled` fit all Gaussians together (`gaussian_fit`, `gaussian_count`), the second on the
STF's own time scale (`cells`). `caveats` says why a result is empty or doubtful.
"""

"""Vector code for the solvers' time loops.

`tracing` turns Python functions into machine code, and `lanes` gives them vectors of eight numbers.
`fft` and `butterflies` hold the real Fourier transform of a line, and `strips` the complex transform of
eight rows of a plane at once.
"""

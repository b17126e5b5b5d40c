"""The three-dimensional solver written plainly: double precision, NumPy's FFT and a direct convolution.

It takes the product's time steps, but keeps each mode's whole history and integrates the exact kernels.
"""

import numpy as np

from stfdb.solver.elastodynamics import exact_in_plane_kernel, exact_kernel

BETA, MU = 3464.0, 2670.0 * 3464.0**2


def history_weights(kernel, h, steps):
    """∫ K(hs) ds against the hat function of each lag, as (older half, newer half), by Gauss's rule."""
    distinct, where = np.unique(h, return_inverse=True)
    points, weights = np.polynomial.legendre.leggauss(5)
    share = (points + 1) / 2
    values = kernel((np.arange(steps)[:, None, None] + share) * distinct[:, None]) * weights / 2
    return (values @ (1 - share))[:, where], (values @ share)[:, where]


def solve_directly(prestress_pa, domain_km, steps, friction, courant=0.35):
    """The moment rate's two components at each step, and the final slip, from [component, row, column]."""
    shape = rows, columns = prestress_pa.shape[1:]
    dynamic_pa, drop_pa, dc_m = friction.per_node(shape)
    dx = 1e3 * domain_km / columns
    dt, impedance = courant * dx / BETA, MU / (2 * BETA)
    ky, kx = np.meshgrid(np.fft.fftfreq(rows), np.fft.rfftfreq(columns), indexing="ij")
    k = 2 * np.pi / dx * np.minimum(np.hypot(kx, ky), 0.5)
    angle = np.where(np.isclose(kx, 0.5), 0, np.where(np.isclose(ky, -0.5), np.pi / 2, np.arctan2(ky, kx)))
    axes = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    halves = [
        history_weights(kernel, k * BETA * dt, steps) for kernel in (exact_in_plane_kernel, exact_kernel)
    ]
    older, newer = np.stack(halves, axis=2)  # [lag, part, row, column]
    stiffness = np.array([4 / 3, 1])[:, None, None]

    history = np.zeros((steps, 2, *k.shape), complex)
    rate, slip, wear, moment_rates = np.zeros((2, *shape)), 0, np.zeros(shape), []
    for step in range(steps):
        stress, half_step = 0, dt / 2 if step else 0
        if step:
            expected = history[step - 1] + (history[step - 1] - history[max(step - 2, 0)]) / 3
            rates = np.concatenate([history[:step], [expected]])[::-1]
            delayed = np.sum(older[:step] * rates[:-1] + newer[:step] * rates[1:], axis=0)
            parts = -MU * k / 2 * dt * (stiffness * np.trapezoid(rates, axis=0) - delayed)
            stress = np.fft.irfft2(np.einsum("pcyx,pyx->cyx", axes, parts), shape)
        traction = prestress_pa + stress
        size = np.hypot(*traction)
        slip, wear = slip + half_step * rate, wear + half_step * np.hypot(*rate)
        speed = np.zeros(shape)
        for _ in range(12):  # the new rate weakens the fault too
            strength = dynamic_pa + drop_pa * np.maximum(1 - (wear + half_step * speed) / dc_m, 0)
            speed = np.maximum(size - strength, 0) / impedance
        rate = traction * speed / size
        slip, wear = slip + half_step * rate, wear + half_step * speed
        if friction.healing:
            wear[speed == 0] = 0
        history[step] = np.einsum("pcyx,cyx->pyx", axes, np.fft.rfft2(rate))
        moment_rates.append(MU * dx**2 * rate.sum(axis=(1, 2)))
    return np.array(moment_rates), slip

"""The same scheme as the solver, written plainly: double precision, the exact kernel and every past rate."""

from dataclasses import dataclass

import numpy as np

from stfdb.solver import Friction
from stfdb.solver.elastodynamics import exact_kernel


@dataclass
class DirectRun:
    moment_rate_nm_per_m_s: np.ndarray
    slip_m: np.ndarray
    stress_change_mpa: np.ndarray
    rupture_time_s: np.ndarray


def solve_directly(prestress_pa, domain_km, steps, friction=None, *, beta=3464.0, rho=2670.0, courant=0.5):
    friction = friction or Friction()
    nodes = len(prestress_pa)
    dx, mu = 1e3 * domain_km / nodes, rho * beta**2
    dt, impedance = courant * dx / beta, mu / (2 * beta)
    k = 2 * np.pi * np.fft.rfftfreq(nodes, dx)
    kernel = exact_kernel(np.outer(np.arange(1, steps + 1) * dt * beta, k))  # lags 1, 2, ...
    past_real, past_imag = np.zeros((2, steps, len(k)))

    def strength(wear):
        static, dynamic = friction.static_friction, friction.dynamic_friction
        coefficient = np.maximum(static - (static - dynamic) * wear / friction.dc_m, dynamic)
        return 1e6 * friction.normal_stress_mpa * coefficient

    def history(count):
        """∫ W v ds over `count` past rates, with weights 3/2, 1, ..., 1, 1/2 from the latest back."""

        def integral(past):
            plain = np.einsum("tk,tk->k", kernel[:count], past[:count][::-1])
            return plain + (kernel[0] * past[count - 1] - kernel[count - 1] * past[0]) / 2

        return dt * (integral(past_real) + 1j * integral(past_imag))

    slip, wear, transfer = np.zeros((3, nodes))
    rate = np.maximum(prestress_pa - strength(wear), 0) / impedance
    moment_rate, rupture_time = [mu * dx * rate.sum()], np.where(rate > 0, 0, np.nan)
    for step in range(1, steps):
        spectrum = np.fft.rfft(rate)
        past_real[step - 1], past_imag[step - 1] = spectrum.real, spectrum.imag
        memory, old = history(step), rate
        for _ in range(2):
            gained = dt * (old + rate) / 2
            transfer = np.fft.irfft(-mu * k / 2 * (np.fft.rfft(slip + gained) - memory), nodes)
            rate = np.maximum(prestress_pa + transfer - strength(wear + gained), 0) / impedance
        slip, wear = slip + gained, wear + gained
        if friction.healing:
            wear[rate == 0] = 0
        rupture_time[np.isnan(rupture_time) & (slip + rate > 0)] = step * dt
        moment_rate.append(mu * dx * rate.sum())
    return DirectRun(np.array(moment_rate), slip, (transfer - impedance * rate) / 1e6, rupture_time)

"""Problems with known answers, and the solver's error on each.

`python -m tests.solver.cases [FOLDER]` prints them all, with the reference runs in FOLDER if one is given.
"""

import sys
from pathlib import Path

import numpy as np
from scipy.special import ellipe

from stfdb.solver import Friction, Sampling, solve

BETA, MU = 3464.0, 2670.0 * 3464.0**2
STATIC_PA, DYNAMIC_PA = 0.677 * 120e6, 0.525 * 120e6
UNBREAKABLE = Friction(static_friction=100.0, dc_m=1e9)  # gives way only when forced to
STRESS_DROP_PA = 5e6
REFERENCE_CASES = {"short": (100, 0.8), "long": (100, 0.8), "dc_0.4": (100, 0.4), "full_size": (400, 0.8)}


def positions_km(nodes, domain_km):
    return (np.arange(nodes) + 1 - nodes / 2) * domain_km / nodes


def bumpy_prestress(nodes, domain_km):
    """A lopsided hill of stress with an overstressed top. The rupture stops on its flanks."""
    x = positions_km(nodes, domain_km) / domain_km
    stress = DYNAMIC_PA + 12e6 * (1 - (x / 0.14) ** 2) + 3e6 * np.sin(70 * x)
    stress[np.abs(x - 0.02) * domain_km <= 1.25] = STATIC_PA + 1e5
    return np.maximum(stress, 30e6)


def relative_l2(found, expected):
    """The shorter of the two is padded with zeros."""
    size = max(len(found), len(expected))
    found, expected = (np.pad(values, (0, size - len(values))) for values in (found, expected))
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


def reference_errors(folder, case):
    """Errors of the STF, the moment and the slip against SBIEMLAB without truncation."""
    domain_km, dc_m = REFERENCE_CASES[case]
    run = solve(np.loadtxt(folder / f"{case}.prestress.txt"), domain_km, Friction(dc_m=dc_m))
    rate = np.loadtxt(folder / f"{case}.stf.csv", delimiter=",", skiprows=1)[:, 1]
    slip = np.loadtxt(folder / f"{case}.profile.csv", delimiter=",", skiprows=1)[:, 1]
    moment = MU * slip.sum() * 1e3 * domain_km / len(slip)
    return (
        relative_l2(run.moment_rate_nm_per_m_s, rate),
        abs(run.moment_nm_per_m / moment - 1),
        np.abs(run.slip_m - slip).max() / slip.max(),
    )


def forced_crack(nodes, speed, half_length_km, max_crossings):
    """A crack in a 100 km domain whose tips run at `speed` times β up to a given half-length."""
    distance_km = np.abs(positions_km(nodes, 100))
    forced_s = np.where(distance_km < half_length_km, 1e3 * distance_km / (speed * BETA), np.inf)
    prestress = np.full(nodes, DYNAMIC_PA + STRESS_DROP_PA)
    return solve(prestress, 100, UNBREAKABLE, forced_time_s=forced_s, max_crossings=max_crossings)


def kostrov_error(nodes, speed):
    """Relative L2 error of the slip, just before waves from the periodic images arrive."""
    run = forced_crack(nodes, speed, np.inf, 0.5)
    squared = (speed * BETA * run.time_s[-1]) ** 2 - (1e3 * run.x_km) ** 2
    expected = 2 * STRESS_DROP_PA / MU * np.sqrt(np.maximum(squared, 0)) / ellipe(1 - speed**2)
    return relative_l2(run.slip_m, expected)


def static_crack_errors(nodes, speed=0.02):
    """For a slowly grown crack: the slip's relative L2 error at the run's own stress drop, and the overshoot.

    A fault that cannot slip back locks in any overshoot, so it drops more stress than was imposed.
    """
    run = forced_crack(nodes, speed, 4, 0.04 / speed + 0.5)
    squared = (1e3 * run.rupture_length_km / 2) ** 2 - (1e3 * run.x_km) ** 2
    expected = 2e6 * run.stress_drop_mpa / MU * np.sqrt(np.maximum(squared, 0))
    return relative_l2(run.slip_m, expected), 1e6 * run.stress_drop_mpa / STRESS_DROP_PA - 1


def energy_budget(nodes):
    """Strain energy released, work against friction and energy radiated, in J/m, each found on its own.

    The first two leave out the work against the dynamic strength, which is the same in both and would
    hide any error.
    """
    friction = Friction()
    run = solve(bumpy_prestress(nodes, 50), 50, friction, keep_slip_rate=Sampling(max_times=10**5))
    dx, dt, rate = 50e3 / nodes, run.time_s[1], run.slip_rate.slip_rate_m_s.astype(float)
    k = 2 * np.pi * np.fft.rfftfreq(nodes, dx)
    static_change = np.fft.irfft(-MU * k / 2 * np.fft.rfft(run.slip_m))
    released = dx * np.sum((1e6 * run.prestress_mpa - DYNAMIC_PA + static_change / 2) * run.slip_m)

    def fracture_work(wear):
        worn = np.minimum(wear, friction.dc_m)
        return dx * (STATIC_PA - DYNAMIC_PA) * np.sum(worn - worn**2 / (2 * friction.dc_m))

    wear, fracture = np.zeros(nodes), 0
    for step in range(1, len(rate)):
        wear += dt * (rate[step - 1] + rate[step]) / 2
        fracture += fracture_work(wear[rate[step] == 0])
        wear[rate[step] == 0] = 0
    fracture += fracture_work(wear)

    # Plane waves leave the fault only where ω > β|k|, each with the impedance (μ/2β) cos(angle).
    samples = 128 * nodes  # the cosine's edge needs finely spaced frequencies
    omega = np.maximum(np.abs(2 * np.pi * np.fft.fftfreq(samples, dt)), 1e-9)
    power = 0
    for wavenumber, mode in zip(k, dx * dt * np.fft.rfft(rate, axis=1).T, strict=True):
        cosine = np.sqrt(np.maximum(1 - (BETA * wavenumber / omega) ** 2, 0))
        power += (2 if 0 < wavenumber < k[-1] else 1) * np.sum(
            cosine * np.abs(np.fft.fft(mode, samples)) ** 2
        )
    return released, fracture, MU / (2 * BETA) * power / (50e3 * samples * dt)


if __name__ == "__main__":
    for case in REFERENCE_CASES if sys.argv[1:] else ():
        print(
            case, "STF {:.4%}, moment {:.4%}, slip {:.4%}".format(*reference_errors(Path(sys.argv[1]), case))
        )
    for nodes in (256, 512, 1024, 2048):
        released, fracture, radiated = energy_budget(nodes)
        print(
            f"{nodes} nodes: Kostrov {kostrov_error(nodes, 0.5):.2%} and {kostrov_error(nodes, 0.9):.2%},",
            "static crack {:.1%} with overshoot {:.1%},".format(*static_crack_errors(nodes)),
            f"energy gap {(fracture + radiated) / released - 1:.2%}",
        )

"""Problems in three dimensions with known answers, and the solver's error on each.

The tests run them on coarse grids, and `make bench ARGS=plane` on fine ones.
"""

import warnings

import numpy as np
import scipy.fft

from stfdb.solver import CoarseGridWarning, Friction, Sampling, Scenario, run_scenario, solve_plane
from stfdb.solver.plane.rupture import cell_centres_km
from tests.solver.line.cases import BETA, DYNAMIC_PA, MU, STATIC_PA, relative_l2

TINY_PLANE = {"preset": "self_affine_3d", "nodes": 96, "domain_km": 23, "aspect_ratio": 2}
FRICTIONLESS = Friction(static_friction=1e-9, dynamic_friction=0)


def hill(rows, columns, dx_km=0.2, slant_deg=0):
    """A lopsided hill of stress with an overstressed top, as [component, row, column]."""
    x, y = cell_centres_km(rows, columns, columns * dx_km)
    y = y[:, None]
    stress = DYNAMIC_PA + 13e6 * (1 - (x / 4.2) ** 2 - (y / 3.3) ** 2) + 2e6 * np.sin(2 * x + y)
    stress[np.hypot(x - 0.3, y + 0.2) < 2.1] = STATIC_PA + 2e5
    slant = np.radians(slant_deg)
    return np.maximum(stress, 30e6) * np.array([np.cos(slant), np.sin(slant)])[:, None, None]


def uguca_errors(folder, case):
    """Relative errors of the moment, the slip (L2, both components) and the STF (L2) after 14 s."""
    run = solve_plane(np.load(folder / f"{case}.prestress.npy"), 51.2, Friction(healing=False), max_time_s=14)
    slip = np.load(folder / f"{case}.slip.npy")
    time_s, rate = np.loadtxt(folder / f"{case}.stf.csv", delimiter=",", skiprows=1).T
    return (
        abs(run.moment_nm / (MU * 200**2 * slip[0].sum(dtype=float)) - 1),
        relative_l2(run.slip_components_m.ravel(), slip.ravel()),
        relative_l2(np.interp(time_s, run.time_s, run.moment_rate_nm_s), rate),
    )


def tpv3_errors(folder, nodes=512):
    """The RMS error of the rupture times over their mean, and the relative error of slip at P1 and P2."""
    from scipy.interpolate import RegularGridInterpolator

    with warnings.catch_warnings(action="ignore", category=CoarseGridWarning):
        run = run_scenario(Scenario.of("tpv3", nodes=nodes), 0)
    x_km, y_km = cell_centres_km(150, 300, 30)
    inside = np.abs(run.y_km) < 7.5, np.abs(run.x_km) < 15
    times = RegularGridInterpolator(
        (y_km, x_km), np.load(folder / "TPV3-BI-Rupture-Time.npy").T, bounds_error=False, fill_value=None
    )
    expected = times((run.y_km[inside[0], None], run.x_km[inside[1]]))
    slip = RegularGridInterpolator((run.y_km, run.x_km), run.slip_m)
    stations = {"P1": (-0.05, 7.45), "P2": (5.95, -0.05)}
    return (
        np.sqrt(np.mean((run.rupture_time_s[np.ix_(*inside)] - expected) ** 2)) / expected.mean(),
        *(
            abs(slip(at) / np.load(folder / f"TPV3-BI-{name}-Slip.npy")[-1] - 1)
            for name, at in stations.items()
        ),
    )


def circular_crack_errors(radius_cells):
    """Relative errors of the moment and the slip (L2) of a frictionless crack, once it has settled.

    For a radius a and a stress drop S, the slip is (24/7π) (S/μ) √(a² - r²) and the moment (16/7) S a³.
    """
    nodes = 32 * radius_cells // 3
    x_km, y_km = cell_centres_km(nodes, nodes, nodes / radius_cells)
    distance_km = np.hypot(x_km, y_km[:, None])
    prestress = np.full((nodes, nodes), 1e6)
    run = solve_plane(
        prestress, nodes / radius_cells, FRICTIONLESS, is_breakable=distance_km < 1, max_time_s=2.5
    )
    expected = 24 / (7 * np.pi) * 1e6 / MU * 1e3 * np.sqrt(np.maximum(1 - distance_km**2, 0))
    return abs(run.moment_nm / (16 / 7 * 1e6 * 1e3**3) - 1), relative_l2(run.slip_m.ravel(), expected.ravel())


def energy_budget(nodes):
    """A run, its strain energy released and its energy radiated, in J.

    The first leaves out the work against the dynamic strength, which would hide any error. The second is
    summed over the plane waves that the slip rate sends out, and so uses neither the stress nor the kernels.
    """
    dx_km = 12.8 / nodes
    prestress = hill(nodes, nodes, dx_km)
    with warnings.catch_warnings(action="ignore", category=CoarseGridWarning):
        run = solve_plane(prestress, 12.8, keep_slip_rate=Sampling(max_times=10**4))
    dx, dt, rate = 1e3 * dx_km, run.time_s[1], run.slip_rate.components_m_s
    mean_stress = prestress + 1e6 * run.stress_change_components_mpa / 2
    path = np.trapezoid(run.slip_rate.slip_rate_m_s.astype(float), dx=dt, axis=0)
    released = dx**2 * (np.sum(mean_stress * run.slip_components_m) - DYNAMIC_PA * path.sum())

    ky, kx = np.meshgrid(np.fft.fftfreq(nodes, dx), np.fft.rfftfreq(nodes, dx), indexing="ij")
    k, angle = 2 * np.pi * np.hypot(kx, ky).ravel(), np.arctan2(ky, kx).ravel()
    copies = np.where((kx > 0) & (kx < kx.max()), 2, 1).ravel()
    x, y = dx**2 * dt * scipy.fft.rfft2(rate).reshape(len(rate), 2, -1).transpose(1, 2, 0)
    samples = scipy.fft.next_fast_len(8 * len(rate))
    omega = 2 * np.pi * np.abs(np.fft.fftfreq(samples, dt))
    edges = np.maximum(omega - omega[1] / 2, 0), omega + omega[1] / 2
    power = 0
    for mode in range(len(k)):
        cos, sin = np.cos(angle[mode]), np.sin(angle[mode])
        spectra = (
            np.abs(scipy.fft.fft([cos * x[mode] + sin * y[mode], cos * y[mode] - sin * x[mode]], samples))
            ** 2
        )
        low, high = (_integrated_impedances(edge, BETA * k[mode]) for edge in edges)
        widths = high - low
        widths[:, 0] *= 2  # the bin at zero reaches both ways
        power += copies[mode] * np.sum(widths * spectra)
    return run, released, MU / (2 * BETA) * power / (2 * np.pi * 12.8e3**2)


def _integrated_impedances(omega, cutoff):
    """∫ Re Z dω for modes II and III, in units of μ/2β, where S waves leave the fault above ω = `cutoff`.

    With s = cutoff/ω, Z is √(1 - s²) for mode III, and (1 - 2s²)²/√(1 - s²) + 4s² √(1/3 - s²) for mode II.
    """
    if cutoff == 0:
        return np.array([omega, omega])
    s_wave, p_wave = (np.arccos(least / np.maximum(omega, least)) for least in (cutoff, np.sqrt(3) * cutoff))
    from_s = np.tan(s_wave) - 2 * s_wave + np.sin(2 * s_wave)
    from_p = 2 / 3 * (p_wave - np.sin(2 * p_wave) / 2)
    return cutoff * np.array([from_s + from_p, np.tan(s_wave) - s_wave])

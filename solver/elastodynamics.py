"""The elastodynamic kernels, and their fits by damped complex exponentials.

A Fourier mode of slip u, with wavenumber k, changes the stress on the fault by

    f(t) = -(μ|k|/2) [S u(t) - ∫ K(|k|βs) v(t - s) ds],      K(x) ≈ Re Σⱼ aⱼ exp(-bⱼ x)

where S = K(0) (Geubelle & Rice 1995). An exponential's convolution is a one-step recursion, so the solvers
keep no history and truncate nothing. The constants are the output of `fit_kernel`, which takes too long to
run at every start.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats

Complexes: TypeAlias = NDArray[np.complex128]

SPEED_RATIO = 3**0.5  # η = α/β, for a Poisson's ratio of 0.25

# The antiplane kernel W, for the two-dimensional solver.
AMPLITUDES: Complexes = np.array(
    [
        0.0002376176865 + 0.0002358593187j,
        0.002412813113 + 0.002329288497j,
        0.01577177995 + 0.01389254327j,
        0.07502723627 + 0.05646554728j,
        0.2722895692 + 0.1444419302j,
        0.6342439226 + 0.1209248621j,
    ]
)
EXPONENTS: Complexes = np.array(
    [
        0.002951345065 + 0.9999919517j,
        0.01820323429 + 0.9997677537j,
        0.07093447623 + 0.996632857j,
        0.2162555356 + 0.9719024065j,
        0.5242894197 + 0.8404882368j,
        0.9109021906 + 0.3767753374j,
    ]
)


class KernelFit(NamedTuple):
    """A kernel's static stiffness S, and the aⱼ and bⱼ of its fit."""

    stiffness: float
    amplitudes: Complexes
    exponents: Complexes


# Mode II and mode III, for the three-dimensional solver. Its speed goes with the number of terms.
PLANE_KERNELS = (
    KernelFit(
        2 * (1 - SPEED_RATIO**-2),
        np.array(
            [
                -0.03127123296 + 0.02993475023j,
                -0.04531204207 + 0.03758032514j,
                0.003447028369 + 0.002869149144j,
                -0.09341236557 + 0.04362891183j,
                -0.1600138046 - 0.05302041869j,
                0.04868607821 + 0.02610931037j,
                0.5858930793 - 0.004858215091j,
                1.025333359 + 0.1239900597j,
            ]
        ),
        np.array(
            [
                0.0005514664915 + 1.000017879j,
                0.006118720543 + 1.000316616j,
                0.02257076463 + 1.730770209j,
                0.02726381243 + 1.003470731j,
                0.1028829717 + 1.033295907j,
                0.1532809869 + 1.693292082j,
                0.4550170648 + 1.342300957j,
                1.074788821 + 0.5389208349j,
            ]
        ),
    ),
    KernelFit(
        1.0,
        np.array(
            [
                0.002906319459 + 0.002794801715j,
                0.0374701412 + 0.03125880133j,
                0.2221637065 + 0.1409824695j,
                0.7372527871 + 0.1731157758j,
            ]
        ),
        np.array(
            [
                0.01471771091 + 0.9998145751j,
                0.1054543368 + 0.9919311026j,
                0.3911453466 + 0.9128672788j,
                0.8775749232 + 0.4542934301j,
            ]
        ),
    ),
)


def exact_kernel(x: Floats) -> Floats:
    """The kernel of mode III, W(x) = 1 - ∫₀ˣ J1(y)/y dy = 1 - ∫₀ˣ J0(y) dy + J1(x)."""
    from scipy.special import itj0y0, j1

    return np.asarray(1 - itj0y0(x)[0] + j1(x))


def exact_in_plane_kernel(x: Floats) -> Floats:
    """The kernel of mode II, 2(1 - 1/η²) - ∫₀ˣ {J1(y)/y + 4y [W(ηy) - W(y)] - (4/η) J0(ηy) + 3 J0(y)} dy."""
    from scipy.special import itj0y0, j0

    def shared(y: Floats) -> Floats:
        """∫₀ʸ [4z W(z) - 4 J0(z)] dz."""
        return np.asarray(2 * (y**2 * exact_kernel(y) - itj0y0(y)[0] - y * j0(y)))

    integral = 1 - exact_kernel(x) + shared(SPEED_RATIO * x) / SPEED_RATIO**2 - shared(x) - itj0y0(x)[0]
    return np.asarray(2 * (1 - SPEED_RATIO**-2) - integral)


def fitted_kernel(x: Floats, amplitudes: Complexes = AMPLITUDES, exponents: Complexes = EXPONENTS) -> Floats:
    """Re Σⱼ aⱼ exp(-bⱼ x), by default the two-dimensional solver's approximation of W(x)."""
    return np.asarray(np.sum(amplitudes * np.exp(-x[..., None] * exponents), axis=-1).real)


def fit_kernel(
    terms: int = 6, kernel: Callable[[Floats], Floats] = exact_kernel, p_terms: int = 0
) -> tuple[Complexes, Complexes]:
    """The amplitudes aⱼ and exponents bⱼ, by least squares over the bⱼ with the aⱼ solved linearly.

    Of the terms, `p_terms` start at the frequency of P waves and the rest at that of S waves.
    """
    from scipy.optimize import least_squares

    # W has period 2π and falls as x^(-3/2), to 3e-5 at the end of this range.
    x = np.concatenate([np.arange(0, 20, 0.1), np.arange(20, 1000, 0.8)])
    target = kernel(x)

    def exponents(guess: Floats) -> Complexes:
        return np.asarray(np.exp(guess[:terms]) + 1j * guess[terms:], np.complex128)

    def project(guess: Floats) -> tuple[Floats, Floats]:
        waves = np.exp(-np.outer(x, exponents(guess)))
        basis = np.hstack([waves.real, -waves.imag])
        weights = np.linalg.lstsq(basis, target)[0]
        return weights, basis @ weights - target

    def misfit(guess: Floats) -> Floats:
        return project(guess)[1]

    decays = np.concatenate([np.geomspace(0.003, 0.8, terms - p_terms), np.geomspace(0.05, 0.5, p_terms)])
    start = np.concatenate([np.log(decays), np.repeat([1, SPEED_RATIO], [terms - p_terms, p_terms])])
    best = least_squares(misfit, start, method="lm", xtol=1e-12, ftol=1e-12).x
    weights = project(best)[0]
    return np.asarray(weights[:terms] + 1j * weights[terms:], np.complex128), exponents(best)

"""The antiplane elastodynamic kernel W, and its fit by damped complex exponentials.

    W(x) = 1 - ∫₀ˣ J1(y)/y dy  ≈  Re Σⱼ aⱼ exp(-bⱼ x),      x = |k|βs

An exponential's convolution is a one-step recursion, so the solver keeps no history and truncates nothing.
The constants are the output of `fit_kernel`, which takes too long to run at every start.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats

Complexes: TypeAlias = NDArray[np.complex128]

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


def exact_kernel(x: Floats) -> Floats:
    """W(x), from ∫₀ˣ J1(y)/y dy = ∫₀ˣ J0(y) dy - J1(x)."""
    from scipy.special import itj0y0, j1

    return np.asarray(1 - itj0y0(x)[0] + j1(x))


def fitted_kernel(x: Floats) -> Floats:
    """The approximation of W(x) that the solver uses."""
    return np.asarray(np.sum(AMPLITUDES * np.exp(-x[..., None] * EXPONENTS), axis=-1).real)


def fit_kernel(terms: int = 6) -> tuple[Complexes, Complexes]:
    """The amplitudes aⱼ and exponents bⱼ, by least squares over the bⱼ with the aⱼ solved linearly."""
    from scipy.optimize import least_squares

    # W has period 2π and falls as x^(-3/2), to 3e-5 at the end of this range.
    x = np.concatenate([np.arange(0, 20, 0.1), np.arange(20, 1000, 0.8)])
    target = exact_kernel(x)

    def exponents(guess: Floats) -> Complexes:
        return np.asarray(np.exp(guess[:terms]) + 1j * guess[terms:], np.complex128)

    def project(guess: Floats) -> tuple[Floats, Floats]:
        waves = np.exp(-np.outer(x, exponents(guess)))
        basis = np.hstack([waves.real, -waves.imag])
        weights = np.linalg.lstsq(basis, target)[0]
        return weights, basis @ weights - target

    def misfit(guess: Floats) -> Floats:
        return project(guess)[1]

    start = np.concatenate([np.log(np.geomspace(0.003, 0.8, terms)), np.ones(terms)])
    best = least_squares(misfit, start, method="lm", xtol=1e-12, ftol=1e-12).x
    weights = project(best)[0]
    return np.asarray(weights[:terms] + 1j * weights[terms:], np.complex128), exponents(best)

"""The tables of the two-pulse theory (Liu et al. 2022), which depend on no data."""

from collections.abc import Callable
from functools import cache, partial

import pyarrow as pa

from stfdb.transforms.spectra import two_pulse
from stfdb.transforms.spectra.corner import PUBLISHED_BAND

from ..store.arrow import fields_of, from_columns

PARAMETERS = {"version": 1, "band": vars(PUBLISHED_BAND), "example": vars(two_pulse.TwoPulses())}


@cache
def _table(name: str, columns: Callable[[], object]) -> pa.Table:
    values = fields_of(columns())
    return from_columns(name, values | {"pulse_moment_ratio": values.get("moment_ratio")})


TABLES: dict[str, Callable[[], pa.Table]] = {
    name: partial(_table, name, columns)
    for name, columns in (
        ("two_pulse_spectra", two_pulse.example_spectra),
        ("two_pulse_by_delay", two_pulse.map_by_delay_and_ratio),
        ("two_pulse_by_corners", two_pulse.map_by_corners),
        ("spectral_ratio_bias", two_pulse.spectral_ratio_bias),
    )
}

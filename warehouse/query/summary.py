"""One STF's results in words: what `stfdb analyze` and `stfdb show` print around their table of subevents."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from stfdb.ingest.records import StfRecord
from stfdb.transforms import wording
from stfdb.transforms.early_warning import NO_UPDATE, why_out_of_range
from stfdb.transforms.spectra.fits import MODEL_TITLES
from stfdb.transforms.wording import quantity

from .search import Sql

Row = dict[str, Any]

_LABEL_WIDTH = 17
_NOTABLE_NOISE = 0.1  # of the energy
_QUANTITY = re.compile(r"\d (N m|[mµn]?s|days|Hz|MPa|J|km|m/s|kg/m³)\b|\bM[we] ")  # is kept on one line
_NOT_DERIVED = "The warehouse does not hold this result yet. Run `stfdb build`."
_SOURCES = {
    "stf": "FROM stfs",
    "decomposition": "FROM decompositions WHERE method = $method",
    "at_bound": "SELECT stf_id, subevent_index FROM all_subevents WHERE method = $method AND is_at_bound",
    "warning": "FROM magnitude_estimates WHERE estimator = 'calibrated' AND update_index = 1",
    "fits": "FROM spectral_fits",
    "published": "FROM corner_frequencies",
    "stress": "FROM stress_drops",
    "energy": "FROM energies",
    "growth": "FROM development_phases",
}


class Summary:
    """The results that the views behind `sql` hold for one STF, with its subevents by one method."""

    def __init__(self, sql: Sql, record: StfRecord, method: str) -> None:
        self._record, self._method = record, method
        # One query for all of them, because each query has to create its views.
        lists = (
            f"(SELECT list(found) FROM ({query}) AS found WHERE stf_id = $id) AS {name}"
            for name, query in _SOURCES.items()
        )
        found = sql(f"SELECT {', '.join(lists)}", {"id": record.stf_id, "method": method}).row(0, named=True)
        self._rows: dict[str, list[Row]] = {name: rows or [] for name, rows in found.items()}

    def notes(self, width: int, why: str | None) -> str:
        """The account of how the STF was read, and then `why` the method was chosen."""
        notes = (*str(self._record.account).splitlines(), why)
        return "\n".join(_wrapped(note, width) for note in notes if note)

    def overview(self, width: int) -> str:
        """The STF's size, origin, flags and early warning, and its count of subevents or why it has none."""
        (stf,) = self._rows["stf"]
        counts = [_subevents(row, self._rows["at_bound"]) for row in self._rows["decomposition"]]
        sentences = [
            _size(stf),
            _origin(stf),
            stf["flags"] and f"Flags: {', '.join(stf['flags'])}.",
            _early_warning(self._record, self._rows["warning"]),
            *(counts or [f"Subevents by {self._method}: {_NOT_DERIVED}"]),
        ]
        return "\n".join(_wrapped(sentence, width) for sentence in sentences if sentence)

    def measures(self, width: int) -> str:
        """The spectral fits, stress drops, energy and growth, each with its caveat."""
        rows = self._rows
        if not all(rows[name] for name in ("fits", "published", "energy", "growth")):
            return _wrapped(f"Spectral fits, energy and growth: {_NOT_DERIVED}", width)
        entries = [
            *_spectrum(rows["fits"], *rows["published"]),
            *_stress_drops(rows["stress"], is_relative=self._record.is_relative),
            *_energy(*rows["energy"]),
            *_growth(*rows["growth"]),
        ]
        return "\n".join(_wrapped(text, width, label.ljust(_LABEL_WIDTH)) for label, text in entries)


def _wrapped(text: str, width: int, label: str = "") -> str:
    """Text in lines of at most `width` characters, hanging from its label."""
    room = max(width, len(label) + 20)
    indent = " " * len(label)
    glued = _QUANTITY.sub(lambda found: found[0].replace(" ", "\N{NO-BREAK SPACE}"), text)
    lines = textwrap.fill(glued, room, initial_indent=label, subsequent_indent=indent, break_on_hyphens=False)
    return lines.replace("\N{NO-BREAK SPACE}", " ")


def _sentences(facts: Iterable[str | None], caveat: str | None) -> str:
    """The facts that are known as one sentence, and then the caveat."""
    listed = ", ".join(filter(None, facts))
    return " ".join(filter(None, (listed and f"{listed}.", caveat)))


def _fact(name: str, value: float | None, unit: str = "") -> str | None:
    return None if value is None else f"{name} {quantity(value, unit)}".strip()


def _size(stf: Row) -> str:
    size = "a relative STF, without a moment"
    if stf["moment_nm"] is not None:
        size = f"{wording.magnitude(stf['mw'])}, {wording.moment(stf['moment_nm'])}"
    times = f"duration {wording.duration(stf['duration_s'])}, peak at {wording.duration(stf['peak_time_s'])}"
    return f"{stf['stf_id']}: {size}, {times}."


def _origin(stf: Row) -> str:
    time = stf["origin_time"] or stf["origin_date"]
    facts = [stf["region"], time and wording.when(time), _fact("depth", stf["depth_km"], "km")]
    return _sentences(facts, None)


def _early_warning(record: StfRecord, first_updates: list[Row]) -> str:
    if not first_updates:
        return why_out_of_range(record, record.is_relative) or NO_UPDATE
    (update,) = first_updates
    when, estimate = wording.duration(update["issued_time_s"]), wording.magnitude(update["estimated_mw"])
    interval = f"90%: {update['mw_low']:.2f} to {update['mw_high']:.2f}"
    return f"First calibrated warning, at {when}: {estimate} ({interval})."


def _subevents(row: Row, at_bound: list[Row]) -> str:
    facts = [f"{wording.counted(row['n_subevents'], 'subevent')} by {row['method']}"]
    if row["n_subevents"]:
        facts.append(_fact("misfit", row["misfit"]) or "")
    if row["count_low"] != row["count_high"]:
        facts.append(f"{row['count_low']} to {row['count_high']} in perturbed trials")
    if at_bound:
        indices = " and ".join(str(index) for index in sorted(each["subevent_index"] for each in at_bound))
        facts.append(f"with the width of number {indices} at a limit of the search")
    return _sentences(facts, row["caveat"])


def _spectrum(fits: list[Row], published: Row) -> Iterator[tuple[str, str]]:
    by_model = {fit["model"]: fit for fit in fits}
    brune = by_model["brune"]
    if brune["max_hz"] is None:
        yield "Spectrum", brune["caveat"]
    else:
        band = f"Fitted from {quantity(brune['min_hz'])} to {quantity(brune['max_hz'], 'Hz')}"
        shared = brune["caveat"] if all(fit["caveat"] == brune["caveat"] for fit in fits) else None
        yield "Spectrum", _sentences([band], shared)
        for model, label in MODEL_TITLES.items():
            fit = by_model[model]
            yield f"  {label}", _sentences(_fit_facts(fit), None if shared else fit["caveat"])
    corner = _fact("Corner", published["corner_hz"], "Hz") if published["is_in_range"] else None
    yield "  Liu et al.'s", _sentences([corner], published["caveat"])


def _fit_facts(fit: Row) -> Iterator[str | None]:
    if fit["corner_hz"] is not None:
        yield _fact("Corner", fit["corner_hz"], "Hz")
        if fit["second_corner_hz"] != fit["corner_hz"]:
            yield _fact("second corner", fit["second_corner_hz"], "Hz")
        yield _fact("fall-off", fit["falloff"]) if fit["model"] == "free_falloff" else None
        yield _fact("misfit", fit["misfit"])


def _stress_drops(rows: list[Row], *, is_relative: bool) -> Iterator[tuple[str, str]]:
    if is_relative:
        yield "Stress drop", "A relative STF has none until its moment is given."
        return
    yield "Stress drop", "Compare values only within one convention."
    by_convention = {row["convention"]: row for row in rows}
    for convention in ("spectral", "brune", "duration"):
        row, fact = by_convention[convention], None
        if row["stress_drop_mpa"] is not None and row["is_in_range"]:
            velocity = quantity(row["shear_velocity_m_s"], "m/s")
            where = " at every depth" if convention == "duration" else ""
            fact = f"{quantity(row['stress_drop_mpa'], 'MPa')}, with k {row['k']:g} and {velocity}{where}"
        yield f"  {convention}", _sentences([fact], row["caveat"])


def _energy(row: Row) -> Iterator[tuple[str, str]]:
    share = row["subevent_energy_share"]
    facts = [
        _fact("", row["radiated_energy_j"], "J"),
        None if row["energy_magnitude"] is None else f"Me {row['energy_magnitude']:z.2f}",
        _fact("scaled energy", row["scaled_energy"]),
        _fact("apparent stress", row["apparent_stress_mpa"], "MPa"),
        _fact("REEF", row["reef"]),
    ]
    yield "Energy", _sentences(facts, row["caveat"])
    if row["energy_integral_per_s3"] is not None:
        yield "  Band", f"Up to {quantity(row['max_hz'], 'Hz')}."
    if row["radiated_energy_j"] is not None:
        rock = f"{quantity(row['density_kg_m3'], 'kg/m³')}, {quantity(row['shear_velocity_m_s'], 'm/s')}"
        yield "  Earth model", f"{row['earth_model']} ({rock})."
    if not row["is_step_dominated"] and (row["noise_share"] or 0) >= _NOTABLE_NOISE:
        yield "  Noise", f"It holds about {row['noise_share']:.0%}, counting detail that is barely resolved."
    if share is not None:
        yield "  Subevents", f"Those of gaussian_scaled radiate {share:.0%} of it."


def _growth(row: Row) -> Iterator[tuple[str, str]]:
    fact = None
    if row["growth_exponent"] is not None:
        when = f"from {wording.duration(row['start_time_s'])} to {wording.duration(row['end_time_s'])}"
        fact = f"The rate rises as time to the power {quantity(row['growth_exponent'])}, {when}"
    yield "Growth", _sentences([fact], row["caveat"])

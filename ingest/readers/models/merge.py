"""One STF from the several files of a finite-fault model."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace

from ...records import Origin, Rejection, StfRecord

OFFICIAL = "mr"
DAMAGED = "official_curve_damaged"

# Best first. `.param` alone gives both halves of the slip pulse; FSP has the fullest header.
_FOR_CURVES = (OFFICIAL, "param", "fsp", "ffm_geojson")
_FOR_SUBFAULTS = _FOR_CURVES[1:]
_FOR_ORIGINS = ("fsp", "ffm_geojson", "param", OFFICIAL)
_SUBFAULT_FLAGS = frozenset({"moment_scaled", "rigidity_assumed"})
_SAME_MOMENT = 2.0  # the files of one model agree within this factor
_BADLY_CUT = 0.1  # of the peak: an official curve that ends above this is damaged


def is_model(record: StfRecord) -> bool:
    """Whether the record came from `.mr`, `.param`, FSP or `FFM.geojson` files, and so can be merged."""
    return bool(record.sources) and all(source.format in _FOR_CURVES for source in record.sources)


def merge_model(records: Sequence[StfRecord]) -> StfRecord:
    """One record from those of one model, which may themselves have been merged.

    It has the best curve, the best subfaults, and the union of the origins and sources. Order matters
    only between files of one format: the later replaces the earlier.
    """
    latest = {source.format: (record, source) for record in records for source in record.sources}
    newest_first = [r for r in records[::-1] if any(r is holder for holder, _ in latest.values())]
    curve = min((r for r in newest_first if latest[r.sources[0].format][0] is r), key=_curve_rank)
    with_cells = [record for record in newest_first if record.subfaults is not None]
    cells = min(with_cells, key=lambda record: _rank(record, _FOR_SUBFAULTS), default=curve)
    flags = (set(curve.flags) - _SUBFAULT_FLAGS - {DAMAGED}) | (set(cells.flags) & _SUBFAULT_FLAGS)
    first = curve.sources[0]
    if first.format != OFFICIAL and (OFFICIAL in latest or any(DAMAGED in r.flags for r in records)):
        flags.add(DAMAGED)
    return replace(
        curve,
        origin=_union([r.origin for r in sorted(newest_first, key=lambda r: _rank(r, _FOR_ORIGINS))]),
        flags=tuple(sorted(flags)),
        subfaults=cells.subfaults,
        sources=(
            first,
            *(latest[name][1] for name in _FOR_CURVES if name in latest and name != first.format),
        ),
    )


def disagreement(held: StfRecord, new: StfRecord) -> str | None:
    """Why two records with one name cannot be files of one model, or None if they can."""
    if {source.format for source in held.sources} <= {source.format for source in new.sources}:
        return None  # nothing of the first would be kept
    days = [record.origin.origin_date for record in (held, new) if record.origin.origin_date]
    if days and (max(days) - min(days)).days > 1:
        return f"their dates are {days[0]} and {days[1]}"
    moments = [record.moment_nm for record in (held, new) if _curve_rank(record) < len(_FOR_CURVES)]
    if moments and max(moments) > _SAME_MOMENT * min(moments):
        return f"their moments are {moments[0]:.2g} and {moments[1]:.2g} N m"
    return None


class ModelCollector:
    """Holds back the files of models until a folder or archive has ended."""

    def __init__(self) -> None:
        self._models: dict[str, dict[str, StfRecord]] = {}
        self._damaged: set[str] = set()

    def add(self, record: StfRecord) -> Rejection | None:
        """Keep a file's record. A second file of its format, or one of another earthquake, is refused."""
        source, held = record.sources[0], self._models.setdefault(record.stf_id, {})
        for other in held.values():
            kept, cause = other.sources[0], disagreement(other, record)
            if cause or (kept.format == source.format and kept.sha256 != source.sha256):
                return Rejection(
                    source.source_file,
                    f"two different files claim the id {record.stf_id}: this one and {kept.source_file}"
                    f"{f' ({cause})' if cause else ''}. "
                    "Rename one, or load it on its own with another --catalog.",
                )
        held.setdefault(source.format, record)
        return None

    def note_damaged_curve(self, stf_id: str) -> None:
        self._damaged.add(stf_id)

    def merged(self) -> Iterator[StfRecord]:
        for stf_id, by_format in self._models.items():
            records = list(by_format.values())
            if stf_id in self._damaged:
                records[0] = replace(records[0], flags=(*records[0].flags, DAMAGED))
            yield merge_model(records)


def _rank(record: StfRecord, order: tuple[str, ...]) -> int:
    return min((order.index(s.format) for s in record.sources if s.format in order), default=len(order))


def _curve_rank(record: StfRecord) -> int:
    format, rate = record.sources[0].format, record.moment_rate_nm_s
    is_damaged = format == OFFICIAL and rate[-1] > _BADLY_CUT * rate.max()
    return len(_FOR_CURVES) if is_damaged else _FOR_CURVES.index(format)


def _union(origins: list[Origin]) -> Origin:
    """Each field from the first origin that knows it."""
    union = origins[0]
    for other in origins[1:]:
        gaps = {f.name: getattr(other, f.name) for f in fields(Origin) if getattr(union, f.name) is None}
        union = replace(union, **gaps)
    return replace(union, agency_ids=tuple(sorted({id_ for origin in origins for id_ in origin.agency_ids})))

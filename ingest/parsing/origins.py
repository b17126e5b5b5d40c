"""Checks on what a header says about its earthquake."""

from datetime import UTC, datetime, timedelta

from ..files.document import Document


def utc_time(document: Document, parts: list[float], line: int | None) -> datetime:
    """Year, month and day, then hour, minute and second if given. A second of 60 carries over."""
    year, month, day, hour, minute, second = (*parts, 0.0, 0.0, 0.0)[:6]
    try:
        if 0 <= second < 61 and all(part == int(part) for part in parts[:5]):
            start = datetime(int(year), int(month), int(day), int(hour), int(minute), tzinfo=UTC)
            return start + timedelta(seconds=second)
    except (ValueError, OverflowError):
        pass
    written = " ".join(f"{part:g}" for part in parts)
    order = "year month day" + " hour minute second" * (len(parts) > 3)
    raise document.error(f"{written} is not a date ({order}). Correct the header.", line)


def within(document: Document, name: str, value: float, low: float, high: float, line: int | None) -> float:
    """The value, if it lies in its range."""
    if not low <= value <= high:
        raise document.error(f"the {name} is {value:g}, outside {low:g} to {high:g}. Correct it.", line)
    return value


def signed_degrees(angle: float) -> float:
    """A longitude or rake from -180 to 180. One that is already there keeps its every digit."""
    return angle if -180 <= angle <= 180 else round((angle + 180) % 360 - 180, 9)


def epicentre(document: Document, latitude: float, longitude: float, line: int | None) -> tuple[float, float]:
    """A checked latitude, and a longitude from -180 to 180."""
    return (
        within(document, "latitude", latitude, -90, 90, line),
        signed_degrees(within(document, "longitude", longitude, -360, 360, line)),
    )

"""Finding earthquakes by what people know them by: a name, a region, a date or an id."""

import difflib
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import polars as pl

from ..errors import NotFoundError

Sql = Callable[[str, Mapping[str, Any]], pl.DataFrame]

_SEARCH = Path(__file__).with_name("search.sql").read_text(encoding="utf-8")
_WHOLE_NAME, _REGION, _PART_OF_A_WORD, _SLIP_OF_THE_PEN = 1, 2.5, 3, 4  # costs in search.sql
_MAX_CHARACTERS = 300
_CANDIDATES_SHOWN = 8

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_YEAR = r"(?P<year>(?:1[6-9]|20)\d\d)"
_MONTH = rf"(?P<month>{'|'.join(f'{name}|{name[:3]}' for name in _MONTHS)}|sept)\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_DATES = (
    rf"{_YEAR}[-/.](?P<month>\d\d?)(?:[-/.]{_DAY}(?:[t ]\d\d:[\d:.]+(?:z| utc)?)?)?",
    rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)",
    rf"{_DAY} {_MONTH},? {_YEAR}",
    rf"{_MONTH}(?: {_DAY})?,? {_YEAR}",
    _YEAR,
)
_FILLERS = re.compile(r"\b(the|of|in|earthquakes?|quake|mainshock)\b")


def find(sql: Sql, text: str) -> pl.DataFrame:
    """The rows of `events` that fit the text, best first. A slip of the pen counts if nothing fits better."""
    fits = _fits(sql, text)
    close = fits.filter(pl.col("cost") < _SLIP_OF_THE_PEN)
    return (fits if close.is_empty() else close).drop("cost")


def resolve(sql: Sql, text: str) -> str:
    """The id of the STF that the text stands for. It never guesses: the error lists the candidates."""
    cost = pl.col("cost")
    is_best = cost.floor() == cost.min().floor()
    # "Fiji" is one earthquake's name, but also the region of hundreds.
    is_in_region = (cost.min() >= _WHOLE_NAME) & cost.is_between(_REGION, _PART_OF_A_WORD, closed="left")
    best = _fits(sql, text).filter(is_best | is_in_region)
    if best.height == 1 and best["cost"].item() < _PART_OF_A_WORD:
        named = """
            SELECT stf_id FROM stored.stfs WHERE event_id = $event
            ORDER BY $id IN (lower(stf_id), lower(stf_id[len(catalog) + 2:])) DESC,
                stf_id = $first DESC, stf_id
        """
        (event,) = best.to_dicts()
        asked = {"event": event["event_id"], "first": event["preferred_stf_id"], "id": _tidy(text)}
        return str(sql(named, asked).item(0, 0))
    if best.is_empty():
        nearest = """
            SELECT stf_id FROM stored.stfs
            ORDER BY ends_with(stf_id, ':' || $id) DESC, levenshtein(stf_id, $id), stf_id LIMIT 5
        """
        near = difflib.get_close_matches(_tidy(text), sql(nearest, {"id": _tidy(text)})["stf_id"].to_list())
        hint = (
            f"Did you mean {' or '.join(near)}?" if near else "`stfdb find` searches by name, region or date."
        )
        raise NotFoundError(f"There is no STF or earthquake {text!r}. {hint}")
    lines = [_described(event) for event in best.head(_CANDIDATES_SHOWN).to_dicts()]
    if best.height > _CANDIDATES_SHOWN:
        lines.append(f"  and {best.height - _CANDIDATES_SHOWN:,} more, which `stfdb find` lists")
    if best["cost"].item(0) < _PART_OF_A_WORD:
        opening = f"{text!r} fits {best.height:,} earthquakes. Add a word or the date, or give an id:"
    else:
        opening = f"There is no STF or earthquake {text!r}. Did you mean:"
    raise NotFoundError("\n".join([opening, *lines]))


def _fits(sql: Sql, text: str) -> pl.DataFrame:
    date, words = _split_date(_tidy(text))
    return sql(_SEARCH, {"id": _tidy(text), "date": date, "words": _FILLERS.sub(" ", words)})


def _tidy(text: str) -> str:
    return text[:_MAX_CHARACTERS].encode(errors="replace").decode().strip().lower()


def _split_date(text: str) -> tuple[str, str]:
    """A pattern for the ISO dates that the text names, and the rest of the text."""
    text = " ".join(text.split())
    for pattern in _DATES:
        if match := re.search(rf"(?<![\w:]){pattern}(?!\w)", text):
            year, month, day = (match.groupdict().get(part) for part in ("year", "month", "day"))
            if month and not month.isdigit():
                month = str([name[:3] for name in _MONTHS].index(month[:3]) + 1)
            date = "-".join(part.zfill(2) if part else ".." for part in (year, month, day))
            return date, f"{text[: match.start()]} {text[match.end() :]}"
    return ".*", text


def _described(event: Mapping[str, Any]) -> str:
    from stfdb.transforms import wording

    facts = (
        wording.when(event["origin_date"]),
        wording.magnitude(event["mw"]),
        event["name"] or event["region"],
    )
    return "  " + "  ".join(filter(None, (event["preferred_stf_id"], *facts)))

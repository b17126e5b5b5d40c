"""Numbers in text, as Fortran, spreadsheets and people write them."""

import math
import re
import unicodedata

_COMMENT = re.compile(r"[#%!]|//|```")
_TIDY = str.maketrans({"−": "-", "–": "-", '"': " ", "\x1a": " ", "\u200b": "", "\ufeff": ""})
_FORTRAN = re.compile(r"([+-]?\d*\.\d{4,})([+-]\d{3})|([+-]?[\d.]+)[dD]([+-]?\d+)")
_TOUCHING = re.compile(r"(?<=[\d.])(?=-[\d.])")
_SEPARATING_COMMA = re.compile(r"\.|\s,|,[^\s,]*,")
_VALUE = r"[+−-]?(?:\d+(?:[.,]\d+|\.)?|\.\d+)(?:[ed][+-]?\d+)?"
_LONGEST_NUMBER = 400  # a double written out in full


def number(field: str) -> float | None:
    """One field's value, or None. Takes Fortran's 1.5D+18 and 0.12345-101, and NaN."""
    if "_" in field or len(field) > _LONGEST_NUMBER:
        return None
    try:
        return float(field)
    except ValueError:
        field = unicodedata.normalize("NFKC", field).translate(_TIDY).strip()
    if match := _FORTRAN.fullmatch(field):
        field = f"{match[1] or match[3]}e{match[2] or match[4]}"
    try:
        return float(field)
    except ValueError:
        return None


def fields(line: str) -> list[str]:
    """A line's fields, without its comment, split at blanks, commas or semicolons.

    A comma is a decimal mark where semicolons, quotes or blanks alone separate the fields.
    """
    line = _COMMENT.split(line, maxsplit=1)[0].strip()
    line = re.sub(r'"([^",]*),([^",]*)"|"([^",]*)"', _unquoted, line).translate(_TIDY).strip()
    if "," in line:
        is_decimal = ";" in line or (
            len(line.split()) > 1 and bool(re.search(r"\d,\d", line)) and not _SEPARATING_COMMA.search(line)
        )
        line = line.replace(",", "." if is_decimal else " ")
    return line.replace(";", " ").split()


def _unquoted(field: re.Match[str]) -> str:
    return f"{field[1]}.{field[2]}" if field[3] is None else field[3]


def numbers(line: str) -> list[float] | None:
    """A line's numbers: none for a blank line or a comment, and None if it holds anything else.

    Fixed-width fields that touch, such as 21-104, are taken apart.
    """
    if "_" not in line:
        try:
            return list(map(float, line.split()))
        except ValueError:
            pass
    values = []
    for field in fields(line):
        whole = number(field)
        for value in [whole] if whole is not None else map(number, _TOUCHING.split(field)):
            if value is None:
                return None
            values.append(value)
    return values


def quoted(text: str) -> str:
    """A piece of a file, short and printable, for a message."""
    text = " ".join(text[:200].split())
    return repr(text if len(text) <= 60 else text[:57] + "...")


def named_number(text: str, name: str) -> float | None:
    """The first finite value written as `name = value` or `name: value`, in any case; else None."""
    match = re.search(rf"(?<![a-z]){name}[^\S\n]*[=:][^\S\n]*({_VALUE})", text, re.IGNORECASE)
    value = number(match[1].replace(",", ".")) if match else None
    return value if value is not None and math.isfinite(value) else None

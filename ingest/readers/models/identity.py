"""The catalog, name and ComCat id of a USGS model's file."""

import re
from dataclasses import dataclass
from datetime import date

from ...files.document import Document
from ...options import ReadOptions

WASP_SINCE = date(2020, 1, 1)  # USGS has made its models with the program WASP since then

_NETWORKS = "ak|at|av|ci|ew|hv|mb|nc|nm|nn|ok|pr|pt|se|tx|uu|uw|official|iscgem"
_CODE = re.compile(rf"(?:us[a-z]?\d[0-9a-z]{{3,}}|(?:{_NETWORKS})(?:\d|[a-z]20\d\d)[0-9a-z]{{5,}})(?:_\d+)*")
_CODE_WITHOUT_US = re.compile(r"[1-9a-z]000[0-9a-z]{4}(?:_\d)?")
_COMCAT_CATALOGS = ("usgs", "usgs_superseded")
_GENERIC = re.compile(r"(?:^|[._ -])(?:moment_rate|basic_inversion|complete_inversion|ffm)$", re.IGNORECASE)
_ARCHIVE = re.compile(r"(?<=.)(?:\.tar)?\.(?:zip|tar|tgz|tbz2?|txz|gz|bz2|xz)$", re.IGNORECASE)


@dataclass(frozen=True)
class Identity:
    """Where a model's STF goes, and the ComCat id of its earthquake if that is known."""

    catalog: str
    name: str
    agency_ids: tuple[str, ...]


def product_code(text: str) -> str | None:
    """A plausible USGS product code, with the "us" that old file names leave out; else None."""
    text = text.lower()
    if _CODE_WITHOUT_US.fullmatch(text):
        return "us" + text
    return text if _CODE.fullmatch(text) else None


def identify(document: Document, options: ReadOptions, event_id: str = "") -> Identity:
    """Name a file by its stem, or a generic one such as `moment_rate.mr` by its folder.

    The id in the content, `event_id`, names it only when there is no folder: `.mr` and `.param` files
    hold none, and the files of one model must agree on their name.
    """
    folder = next(
        (_ARCHIVE.sub("", name) for name in document.folders if not re.fullmatch(r"web\d*", name)), ""
    )
    name = _GENERIC.sub("", document.stem) or folder or product_code(event_id) or document.stem
    code = product_code(name)
    if code is None and name == folder and options.catalog in _COMCAT_CATALOGS:
        code = name.lower()  # a download's folder is named by its code, whatever form that has
    known = code or product_code(event_id)
    return Identity(
        options.catalog or ("usgs" if code else "user"),
        code or name,
        (_event_id(known),) if known else (),
    )


def _event_id(code: str) -> str:
    """A code without the numbers of its model and version. An official id ends in a depth, which stays."""
    official = re.match(r"official\d+_\d+", code)
    return official[0] if official else re.sub(r"(?:_\d+)+$", "", code)

"""Where the user has told pip or uv to look for packages. Neither program has to be installed."""

import configparser
import os
import sys
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import DownloadError

_PUBLIC_INDEX = "https://pypi.org/simple"  # the default of both programs


@dataclass(frozen=True)
class IndexSettings:
    """`indexes` have a page for each package. `find_links` are single pages or folders of files."""

    indexes: tuple[str, ...] = ()
    find_links: tuple[str, ...] = ()
    certificates: str | None = None
    proxy: str | None = None


def index_settings() -> IndexSettings:
    """`$STFDB_INDEX_URL` alone if it is set; else the places that uv and pip are set to use.

    The public index is among them only if neither program has been given another, or told to use none.
    Their order does not matter, because a file is accepted only by its checksum.
    """
    pip = _pip_settings()
    certificates = os.path.expanduser(pip["cert"]) if pip.get("cert") else None  # noqa: PTH111
    proxy = pip.get("proxy") or None
    if chosen := os.environ.get("STFDB_INDEX_URL"):
        return IndexSettings((chosen,), (), certificates, proxy)
    both = _uv_settings(), pip

    def listed(name: str) -> list[str]:
        return [place for settings in both for place in settings.get(name, "").split()]

    indexes = [*(listed("index-url") or [_PUBLIC_INDEX]), *listed("extra-index-url")]
    if any(word.lower() in ("1", "true", "yes", "on") for word in listed("no-index")):
        indexes = []
    return IndexSettings(tuple(dict.fromkeys(indexes)), tuple(listed("find-links")), certificates, proxy)


def _pip_settings() -> dict[str, str]:
    """The options of `pip download` or `pip install`, from pip's files and then from the environment."""
    sections: dict[str, dict[str, str]] = {"global": {}, "install": {}, "download": {}}
    for path in _pip_files():
        parser = configparser.RawConfigParser()
        try:
            parser.read(path, encoding="utf-8")
        except (configparser.Error, UnicodeError):  # the error's text could quote a password
            raise DownloadError(f"{path}: pip's settings cannot be parsed. Mend the file.") from None
        for name in sections.keys() & parser.sections():
            sections[name] |= parser[name]
    environment = {key[4:]: value for key, value in os.environ.items() if key.startswith("PIP_") and value}
    layers = (*sections.values(), environment)
    return {key.lower().replace("_", "-"): value for layer in layers for key, value in layer.items()}


def _pip_files() -> list[Path]:
    """pip's files, each overriding those before it."""
    chosen = os.environ.get("PIP_CONFIG_FILE")
    if chosen == os.devnull:
        return []
    system = _system_folders("pip")
    user = [_home() / ".pip", _user_folder() / "pip"]
    if sys.platform == "darwin":
        user.append(_home() / "Library/Application Support/pip")
    folders = [*system, *([] if chosen else user), Path(sys.prefix)]
    return [folder / "pip.conf" for folder in folders] + ([Path(chosen)] if chosen else [])


def _uv_settings() -> dict[str, str]:
    """uv's places, under the names that pip has for them."""
    default, extra, find_links, no_index = "", [], [], False
    for table in _uv_tables():
        default = table.get("index-url", default)
        extra += table.get("extra-index-url", [])
        find_links += table.get("find-links", [])
        no_index = table.get("no-index", no_index)
        for index in table.get("index", []):
            if index.get("default"):
                default = index.get("url", default)
            elif not index.get("explicit"):
                (find_links if index.get("format") == "flat" else extra).append(index.get("url", ""))
    variable = os.environ.get
    default = variable("UV_DEFAULT_INDEX") or variable("UV_INDEX_URL") or default
    extra += f"{variable('UV_INDEX', '')} {variable('UV_EXTRA_INDEX_URL', '')}".split()
    return {
        "index-url": _without_name(default),
        "extra-index-url": " ".join(map(_without_name, extra)),
        "find-links": " ".join([*find_links, *variable("UV_FIND_LINKS", "").split(",")]),
        "no-index": str(no_index),
    }


def _without_name(index: str) -> str:
    """uv lets an index be given as `name=address`."""
    name, _, address = index.partition("=")
    return address if address and "/" not in name else index


def _uv_tables() -> Iterator[dict[str, Any]]:
    """The tables of uv's files, each overriding those before it."""
    if chosen := os.environ.get("UV_CONFIG_FILE"):
        paths = [Path(chosen)]
    elif os.environ.get("UV_NO_CONFIG", "").lower() in ("1", "true"):
        paths = []
    else:
        paths = [folder / "uv.toml" for folder in (*_system_folders("uv"), _user_folder() / "uv")]
        paths += [Path("pyproject.toml"), Path("uv.toml")]
    for path in paths:
        try:
            table = tomllib.loads(path.read_text(encoding="utf-8"))
        except OSError:
            continue
        except ValueError as error:
            raise DownloadError(f"{path}: uv's settings cannot be parsed ({error}). Mend the file.") from None
        if path.name == "pyproject.toml":
            table = table.get("tool", {}).get("uv", {})
        yield from (table, table.get("pip", {}))


def _home() -> Path:
    return Path(os.path.expanduser("~"))  # noqa: PTH111 (Path.home fails for a user who has none)


def _user_folder() -> Path:
    return Path(os.environ.get("XDG_CONFIG_HOME") or _home() / ".config")


def _system_folders(program: str) -> list[Path]:
    shared = (os.environ.get("XDG_CONFIG_DIRS") or "/etc/xdg").split(os.pathsep)
    folders = [Path(folder, program) for folder in ("/etc", *shared, "/Library/Application Support")]
    return [*folders, Path("/etc")] if program == "pip" else folders

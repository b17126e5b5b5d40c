"""What stfdb needs of the machine. This runs when the package is imported, so it must cost nothing."""

import os
import stat
import sys
from contextlib import suppress
from pathlib import Path


def prepare() -> None:
    """Stop with one sentence on native Windows, and see that numba has somewhere to keep compiled code."""
    if sys.platform == "win32":
        sys.exit("stfdb does not run on Windows itself: install it under WSL (`wsl --install`).")
    if not any(map(_is_writable, _numba_folders())):
        _use_temporary_folder()


def _numba_folders() -> list[str]:
    """The places that numba tries. It refuses to define a cached function if it can write to none."""
    user = os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    user = os.path.expanduser("~/Library/Caches" if sys.platform == "darwin" else user)  # noqa: PTH111
    places = (
        os.environ.get("NUMBA_CACHE_DIR", ""),
        str(Path(__file__).with_name("__pycache__")),
        f"{user}/numba",
    )
    return [place for place in places if place and not place.startswith("~")]  # a user may have no home


def _is_writable(folder: str) -> bool:
    with suppress(OSError):
        Path(folder).mkdir(parents=True, exist_ok=True)
        return os.access(folder, os.W_OK | os.X_OK)
    return False


def _use_temporary_folder() -> None:
    """numba runs what it finds in its cache, so a folder is used again only if it is this user's alone."""
    import tempfile

    folder = Path(tempfile.gettempdir(), f"stfdb-compiled-{os.getuid()}")
    with suppress(FileExistsError):
        folder.mkdir(mode=0o700)
    status = folder.lstat()
    if not (stat.S_ISDIR(status.st_mode) and status.st_uid == os.getuid() and not status.st_mode & 0o077):
        folder = Path(tempfile.mkdtemp(prefix="stfdb-compiled-"))
    os.environ["NUMBA_CACHE_DIR"] = str(folder)
    if numba := sys.modules.get("numba"):
        numba.config.reload_config()

"""Create the virtual environment, and install stfdb into it with the extras that are named.

    python3 .ci/install.py VENV [EXTRA ...]

uv installs in seconds what takes pip a minute or two. It is taken from the PATH, else installed by pip. If
it cannot be had or fails, pip does the work. `INSTALLER=pip` in the environment skips uv. This file must
still parse under an old Python, so that it can say which one is needed.
"""

import ast
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

# uv does not read pip's settings. These are its names for the ones that say where packages come from.
_UV_VARIABLES = {
    "index-url": "UV_INDEX_URL",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "trusted-host": "UV_INSECURE_HOST",
    "cert": "SSL_CERT_FILE",
    "client-cert": "SSL_CLIENT_CERT",
    "proxy": "ALL_PROXY",
}
_PINS = ("--constraint", "constraints.txt")


def main(venv: Path, extras: "list[str]") -> None:
    if sys.platform in ("win32", "cygwin", "msys"):
        sys.exit("stfdb does not run on Windows itself: install it under WSL (`wsl --install`).")
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("stfdb needs Python 3.11 or newer: make PYTHON=python3.11")
    python = venv / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", str(venv)], check=True)
    wanted = [*_PINS, "--editable", f".[{','.join(extras)}]" if extras else "."]
    if os.environ.get("INSTALLER") != "pip" and _install_with_uv(python, wanted):
        return
    print("Installing stfdb with pip, which takes a minute or two.", file=sys.stderr)
    if not _succeeds(*_pip(python), "install", "--quiet", "--no-compile", *wanted):
        sys.exit("The installation failed, for the reason above.")


def _install_with_uv(python: Path, wanted: "list[str]") -> bool:
    uv, environment = shutil.which("uv"), dict(os.environ)
    if uv is None:
        uv, pip, settings = str(python.with_name("uv")), _pip(python), _pip_settings(python)
        if "no-index" in settings:
            return False
        if not Path(uv).exists() and not _succeeds(
            *pip, "install", "--quiet", "--only-binary", "uv", "uv", *_PINS
        ):
            return False
        environment = {
            new: settings[old] for old, new in _UV_VARIABLES.items() if old in settings
        } | environment
        environment.setdefault("UV_INDEX_STRATEGY", "unsafe-best-match")  # pip's way with several indexes
    print("Installing stfdb with uv.", file=sys.stderr)
    return _succeeds(
        uv, "pip", "install", "--quiet", "--python", str(python), *wanted, environment=environment
    )


def _pip(python: Path) -> "list[str]":
    """The command of a pip that installs for `python`. Borrowing this Python's own saves some seconds."""
    if not python.with_name("pip").exists():
        if importlib.util.find_spec("pip"):
            return [sys.executable, "-m", "pip", "--python", str(python), "--disable-pip-version-check"]
        if not _succeeds(str(python), "-m", "ensurepip", "--default-pip"):
            sys.exit("This Python has no pip. Install uv, or the system's package python3-venv.")
    return [str(python), "-m", "pip", "--disable-pip-version-check"]


def _pip_settings(python: Path) -> "dict[str, str]":
    """The options of `pip install`, from pip's files and from the environment."""
    listed = subprocess.run([*_pip(python), "config", "list"], capture_output=True, text=True).stdout
    pairs = [line.partition("=")[::2] for line in listed.splitlines()]
    return {
        key.removeprefix(section): " ".join(ast.literal_eval(value).split())
        for section in ("global.", "install.", ":env:.")
        for key, value in pairs
        if key.startswith(section)
    }


def _succeeds(*words: str, environment: "dict[str, str] | None" = None) -> bool:
    return subprocess.run(words, env=environment).returncode == 0


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute(), sys.argv[2:])

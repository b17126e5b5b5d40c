"""Run the explorer's web server, with settings that keep it private and off the internet."""

import errno
import gc
import ipaddress
import os
import socket
import sys
import threading
from pathlib import Path
from typing import Any


class ServerError(RuntimeError):
    """The server cannot listen where it was asked to."""


_ALLOCATIONS_BETWEEN_COLLECTIONS = 100_000  # fewer than in a short command, so that garbage does not pile up
_SETTINGS: dict[str, Any] = {
    "global.developmentMode": False,
    "global.disableWidgetStateDuplicationWarning": True,
    "browser.gatherUsageStats": False,
    "server.headless": True,
    "server.fileWatcherType": "none",
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,  # a full collection after every click takes longer than most pages
    "logger.hideWelcomeMessage": True,
    "logger.level": "warning",
    "client.toolbarMode": "viewer",
    "client.showErrorDetails": "type",
    "client.showErrorLinks": False,
    "client.disableDataExport": True,  # Streamlit's own CSV leaves formulas live
    "theme.baseFontSize": 15,
    "theme.paddingTop": "0.75rem",
    "theme.paddingBottom": "3rem",
    "theme.headingFontSizes": ["1.7rem", "1.3rem", "1.1rem"],
    "theme.headingFontWeights": [600, 600, 600],
    "theme.metricValueFontSize": "1.4rem",
    "theme.light.primaryColor": "#0072B2",
    "theme.dark.primaryColor": "#3596D2",
    # Charts name their colours, except for the first of these, which is their ink.
    "theme.light.chartCategoricalColors": ["#20242E"],
    "theme.dark.chartCategoricalColors": ["#EEF0F4"],
}


def serve(warehouse: Path, address: str, port: int) -> None:
    """Serve the explorer until the process is told to stop."""
    is_private = _check_listening(address, port)
    from streamlit import net_util
    from streamlit.runtime.pages_manager import PagesManager
    from streamlit.web import bootstrap

    from ..pages.earthquake.upload import MAX_UPLOAD_MB

    # Streamlit asks a web service for this machine's address when it meets an origin that it does not know.
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)
    # It would take our folder `pages` for a list of scripts, and answer the first link with "Page not found".
    PagesManager.uses_pages_directory = False
    os.environ["STFDB_WAREHOUSE"] = str(warehouse)
    settings = _SETTINGS | {
        "server.address": address,
        "server.port": port,
        "server.maxUploadSize": MAX_UPLOAD_MB,
    }
    host = f"[{address}]" if ":" in address else address
    message = f"Exploring {warehouse} at http://{host}:{port} (Ctrl+C stops it)."
    if is_private:
        settings["server.allowedHosts"] = ["localhost", "127.0.0.1", "::1", address]
    else:
        message += "\nThere is no login: whoever reaches this address can read the whole warehouse."
    print(message, file=sys.stderr, flush=True)
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    bootstrap.load_config_options(settings)
    threading.Thread(target=_warm_up, daemon=True).start()
    bootstrap.run(str(Path(__file__).parents[1] / "main.py"), False, [], settings)


def _check_listening(address: str, port: int) -> bool:
    """Raise ServerError unless the port is free. Say whether only this machine can reach the address."""
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        with socket.create_server((address, port), family=family) as probe:
            return ipaddress.ip_address(probe.getsockname()[0]).is_loopback
    except (OSError, TypeError) as error:
        number = getattr(error, "errno", None)
        if number == errno.EADDRINUSE:
            raise ServerError(
                f"Port {port} is in use, perhaps by another explorer. Stop that, or choose another --port."
            ) from None
        if number == errno.EACCES:
            raise ServerError(f"You may not listen on port {port}. Choose a --port above 1023.") from None
        raise ServerError(
            f"{address!r} is not an address of this machine. Give --address 127.0.0.1, or 0.0.0.0 for all."
        ) from None


def _warm_up() -> None:
    """Load the compiled code while the first visitor looks at the map."""
    import numpy as np

    import stfdb

    time_s = np.linspace(0, 20, 285)
    stfdb.analyze(stfdb.Stf(time_s, 1e18 * np.exp(-((time_s - 10) ** 2) / 8)))

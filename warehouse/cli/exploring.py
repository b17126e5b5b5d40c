"""The command that starts the explorer."""

from typing import Annotated

import typer

from . import options as o

commands = typer.Typer()


@commands.command(epilog=o.example("app", "app --port 8600 --warehouse ~/stfs"))
def app(
    port: Annotated[int, typer.Option(min=1, max=65535, metavar="N", help="Port to listen on.")] = 8501,
    address: Annotated[
        str, typer.Option(metavar="A", help="Address to listen on; 0.0.0.0 lets other machines in.")
    ] = "127.0.0.1",
    warehouse: o.Folder = None,
) -> None:
    """Start the explorer: a map, every earthquake, SQL, the papers' findings and rupture runs, in a browser.

    It only reads the warehouse, and shows new data as it arrives. Ctrl+C stops it.
    """
    from stfdb.app.runtime.server import serve

    from ..api import Warehouse

    serve(Warehouse(warehouse).path, address, port)

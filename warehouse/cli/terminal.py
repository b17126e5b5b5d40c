"""Messages and progress, on standard error."""

import re
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from ..progress import Reporter, Update

_QUIET_S = 0.3  # a step that ends sooner draws nothing
_LOG_EVERY_S = 10.0


def visible(text: str) -> str:
    """Text with its control characters written out, so that a file's name cannot steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


def say(message: str) -> None:
    print("\n".join(map(visible, message.split("\n"))), file=sys.stderr, flush=True)


class TerminalReporter(Reporter):
    """Draws a bar on a terminal, and writes a line now and then to a log."""

    def say(self, message: str) -> None:
        say(message)

    @contextmanager
    def task(self, description: str, *, is_bytes: bool = False) -> Iterator[Update]:
        with ExitStack() as stack:
            start = last_line = time.monotonic()
            is_terminal = sys.stderr.isatty()
            draw: Update | None = None
            last: tuple[int, int | None] | None = None

            def update(done: int, total: int | None) -> None:
                nonlocal draw, last_line, last
                last, now = (done, total), time.monotonic()
                if is_terminal:
                    if draw is None and (done == 0 or now - start > _QUIET_S):
                        draw = stack.enter_context(_bar(description, is_bytes))
                    if draw:
                        draw(done, total)
                elif now - last_line > _LOG_EVERY_S:
                    last_line = now
                    say(f"{description}: {_count(done, total, is_bytes)}")

            yield update
        if last and (elapsed_s := time.monotonic() - start) > _QUIET_S:
            say(f"{description}: {_count(*last, is_bytes)} in {elapsed_s:.1f} s")


def _count(done: int, total: int | None, is_bytes: bool) -> str:
    amounts = [f"{n / 1e6:.1f} MB" if is_bytes else f"{n:,}" for n in (done, total) if n is not None]
    return " of ".join(dict.fromkeys(amounts))


@contextmanager
def _bar(description: str, is_bytes: bool) -> Iterator[Update]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TextColumn("{task.fields[count]}"),
        TimeRemainingColumn(),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task(description, total=None, count="")
        yield lambda done, total: bar.update(
            task, completed=done, total=total, count=_count(done, total, is_bytes)
        )

"""HTTP downloads with time limits, size limits and retries."""

import hashlib
import io
import json
import queue
import ssl
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, Self, TypeAlias

from ..errors import DownloadError

if TYPE_CHECKING:
    import httpx

Progress: TypeAlias = Callable[[int, int | None], None]  # done, and the total if it is known

_MAX_PINNED_BYTES = 256 << 20
_RETRIED_STATUSES = {408, 429, 500, 502, 503, 504}


@dataclass(frozen=True)
class Patience:
    """How long a download waits, and how often it tries."""

    attempts: int = 5
    first_wait_s: float = 0.5  # doubles with each retry, unless the server names a wait
    longest_wait_s: float = 60.0
    first_answer_s: float = 5.0  # for a host that has not answered yet
    stall_s: float = 60.0  # for one that has
    sleep: Callable[[float], None] = time.sleep


@dataclass(frozen=True)
class Access:
    """What a private server may need beyond the environment's proxy and certificates."""

    certificates: str | None = None  # a file or folder of trusted authorities
    proxy: str | None = field(default=None, repr=False)
    logins: Mapping[str, tuple[str, str]] = field(default_factory=dict, repr=False)  # by scheme://host[:port]


class StatusError(DownloadError):
    """A refusal that trying again would not change."""

    def __init__(self, message: str, status: int = 0) -> None:
        super().__init__(message)
        self.status = status


class UnavailableError(DownloadError):
    """A host that cannot be reached, or that stayed busy through every retry."""


class DamagedReplyError(ValueError):
    """Raised by a check on a reply's body, to have it fetched again."""


class _TryAgain(Exception):
    def __init__(self, cause: str, wait_s: float | None = None) -> None:
        super().__init__(cause)
        self.wait_s = wait_s


@dataclass(frozen=True)
class Reply:
    """What is known of a body once it has been written."""

    is_modified: bool  # False for "304 Not Modified", which has no body
    sha256: str
    size: int
    etag: str | None
    last_modified: str | None
    url: str  # after redirects


class Downloader:
    """One connection pool, to use in a `with` block.

    `probe_url` is a cheap page that tells a slow service from a silent host. `interval_s` is the least
    time from one request to the next, be it a query, a file, a retry or a redirect.
    """

    def __init__(
        self,
        patience: Patience,
        probe_url: str | None = None,
        *,
        interval_s: float = 0.0,
        access: Access | None = None,
    ) -> None:
        self._patience, self._probe_url, self._access = patience, probe_url, access or Access()
        self._interval_s, self._next_request = interval_s, 0.0
        self._answered: set[str] = set()

    def __enter__(self) -> Self:
        import httpx

        try:
            self._client = httpx.Client(
                follow_redirects=True,
                timeout=self._patience.stall_s,
                headers={"User-Agent": "stfdb"},
                event_hooks={"request": [self._keep_pace]},
                proxy=self._access.proxy,
                verify=_trusting(self._access.certificates) if self._access.certificates else True,
            )
        except (ImportError, OSError, ValueError, httpx.InvalidURL) as error:
            raise DownloadError(f"the proxy or certificate settings cannot be used: {error}") from error
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def get(
        self,
        url: str,
        into: BinaryIO,
        *,
        max_bytes: int,
        headers: Mapping[str, str] | None = None,
        check: Callable[[Reply], None] | None = None,
        progress: Progress | None = None,
    ) -> Reply:
        """Write the body at `url` into a file, starting again after a busy, cut or damaged reply."""
        import tenacity

        patience = self._patience
        doubling = tenacity.wait_exponential(patience.first_wait_s, max=patience.longest_wait_s)

        def wait_s(state: tenacity.RetryCallState) -> float:
            error = state.outcome.exception() if state.outcome else None
            asked_s = error.wait_s if isinstance(error, _TryAgain) else None
            if asked_s is not None and asked_s > patience.longest_wait_s:
                raise UnavailableError(f"{url}: {error}; try again in {asked_s:.0f} s") from error
            return doubling(state) if asked_s is None else asked_s

        def attempt() -> Reply:
            reply = self._get_once(url, into, max_bytes, headers or {}, progress)
            if check is not None and reply.is_modified:
                check(reply)
            return reply

        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type((_TryAgain, DamagedReplyError)),
            stop=tenacity.stop_after_attempt(patience.attempts),
            wait=wait_s,
            sleep=patience.sleep,
            reraise=True,
        )
        try:
            return retrying(attempt)
        except (_TryAgain, DamagedReplyError) as error:
            kind = UnavailableError if isinstance(error, _TryAgain) else DownloadError
            raise kind(f"{url}: {error} (tried {patience.attempts} times)") from error

    def get_pinned(self, url: str, into: BinaryIO, sha256: str, progress: Progress | None = None) -> None:
        """Write the body at `url`, which must have this checksum."""

        def check(reply: Reply) -> None:
            if reply.sha256 != sha256:
                raise DamagedReplyError(f"the file has the SHA-256 {reply.sha256}, not {sha256}")

        headers = {"Accept-Encoding": "identity"}  # some servers call a .tar.gz file an encoded .tar
        self.get(url, into, max_bytes=_MAX_PINNED_BYTES, headers=headers, check=check, progress=progress)

    def get_json(self, url: str, *, max_bytes: int) -> object:
        """The JSON document at `url`; None for "204 No Content"."""
        body = io.BytesIO()
        documents: list[object] = []

        def parse(reply: Reply) -> None:
            try:
                documents.append(json.loads(body.getvalue()))
            except (ValueError, RecursionError):
                raise DamagedReplyError(f"the reply is not JSON: {body.getvalue()[:40]!r}") from None

        try:
            self.get(url, body, max_bytes=max_bytes, check=parse)
        except StatusError as error:
            if error.status != 204:
                raise
        return documents[0] if documents else None

    def _keep_pace(self, _: "httpx.Request") -> None:
        now = time.monotonic()
        turn = max(now, self._next_request)
        self._next_request = turn + self._interval_s
        if turn > now:
            self._patience.sleep(turn - now)

    def _send(self, request: "httpx.Request") -> "httpx.Response":
        login = self._access.logins.get(origin_of(str(request.url)))
        return self._client.send(request, stream=True, auth=login)

    def _get_once(
        self, url: str, into: BinaryIO, max_bytes: int, headers: Mapping[str, str], progress: Progress | None
    ) -> Reply:
        import httpx

        into.seek(0)
        into.truncate()
        digest, size = hashlib.sha256(), 0
        response = self._open(url, headers)
        try:
            is_modified = not (response.status_code == 304 and any(h.startswith("If-") for h in headers))
            if is_modified:
                _raise_for_status(url, response)
                length = response.headers.get("Content-Length", "")
                total = int(length) if length.isdecimal() else None
                too_large = DownloadError(f"{url}: the reply exceeds the limit of {max_bytes:,} bytes")
                if (total or 0) > max_bytes:
                    raise too_large
                for chunk in response.iter_bytes():
                    size += len(chunk)
                    if size > max_bytes:
                        raise too_large
                    digest.update(chunk)
                    into.write(chunk)
                    if progress is not None:
                        progress(response.num_bytes_downloaded, total)
        except httpx.HTTPError as error:
            raise _TryAgain(f"the reply broke off after {size:,} bytes ({_cause(error)})") from error
        finally:
            response.close()
        into.flush()
        validators = response.headers.get("ETag"), response.headers.get("Last-Modified")
        return Reply(is_modified, digest.hexdigest(), size, *validators, str(response.url))

    def _open(self, url: str, headers: Mapping[str, str]) -> "httpx.Response":
        """Send a request. A host that has never answered is not tried twice, so being offline shows fast."""
        import httpx

        try:
            request = self._client.build_request("GET", url, headers=dict(headers))
        except (httpx.InvalidURL, ValueError) as error:
            raise DownloadError(f"{url}: not a valid address ({error})") from error
        if request.url.scheme not in ("http", "https"):
            raise DownloadError(f"{url}: only http and https addresses are followed")
        host = request.url.netloc.decode()
        is_known = host in self._answered
        try:
            response = self._send(request) if is_known else self._first_answer(request)
        except (httpx.TooManyRedirects, httpx.UnsupportedProtocol, httpx.InvalidURL, ValueError) as error:
            raise DownloadError(f"{url}: {_cause(error)}") from error
        except httpx.HTTPError as error:
            if is_known or isinstance(error, httpx.RemoteProtocolError | httpx.ReadError | httpx.WriteError):
                raise _TryAgain(f"the connection failed ({_cause(error)})") from error
            raise UnavailableError(f"{url}: cannot be reached ({_cause(error)})") from error
        self._answered.add(host)
        return response

    def _first_answer(self, request: "httpx.Request") -> "httpx.Response":
        """Send from a thread, because no socket time limit covers the look-up of a host's name."""
        import httpx

        def start(request: httpx.Request) -> queue.SimpleQueue[httpx.Response | Exception]:
            def send() -> None:
                try:
                    outcome.put(self._send(request))
                except Exception as error:  # raised again in the calling thread
                    outcome.put(error)

            outcome: queue.SimpleQueue[httpx.Response | Exception] = queue.SimpleQueue()
            threading.Thread(target=send, daemon=True).start()
            return outcome

        limit_s, pending = self._patience.first_answer_s, start(request)
        try:
            answer = pending.get(timeout=limit_s / 2)
        except queue.Empty:
            wait_s = limit_s / 2
            if self._probe_url is not None and httpx.URL(self._probe_url).netloc == request.url.netloc:
                probing, wait_s = start(self._client.build_request("GET", self._probe_url)), 0.0
                with suppress(queue.Empty):
                    if isinstance(probe := probing.get(timeout=limit_s / 2), httpx.Response):
                        probe.close()
                        wait_s = self._patience.stall_s
            try:
                answer = pending.get(timeout=wait_s)
            except queue.Empty:
                answer = httpx.ReadTimeout(f"no answer within {max(limit_s, wait_s):g} s")
        if isinstance(answer, Exception):
            raise answer
        return answer


def origin_of(url: str) -> str:
    """The scheme, host and port of an address, which is what a login is good for."""
    import httpx

    address = httpx.URL(url)
    return f"{address.scheme}://{address.netloc.decode()}"


def _trusting(certificates: str) -> ssl.SSLContext:
    if Path(certificates).is_dir():
        return ssl.create_default_context(capath=certificates)
    return ssl.create_default_context(cafile=certificates)


def _raise_for_status(url: str, response: "httpx.Response") -> None:
    cause = f"HTTP {response.status_code} {response.reason_phrase}".strip()
    if response.status_code in _RETRIED_STATUSES:
        raise _TryAgain(cause, _retry_after_s(response.headers.get("Retry-After", "")))
    if response.status_code != 200:
        raise StatusError(f"{url}: {cause}", response.status_code)


def _retry_after_s(header: str) -> float | None:
    if header.isdecimal():
        return float(header)
    try:
        return max(0.0, parsedate_to_datetime(header).timestamp() - time.time())
    except (ValueError, OverflowError):
        return None


def _cause(error: Exception) -> str:
    return str(error) or type(error).__name__

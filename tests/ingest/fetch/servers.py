"""Loopback stand-ins for the SCARDEC site and for ComCat, with faults to inject.

with ComcatServer() as comcat:
    monkeypatch.setenv("STFDB_USGS_URL", comcat.query_url)
    comcat.add_event("us0000aaaa")     # made up; or comcat.add_recorded(shared)
    comcat.inject("moment_rate.mr", 429, 503, "cut", "corrupt")
"""

import base64
import hashlib
import io
import json
import math
import tarfile
import threading
import zipfile
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

CLOSED_URL = "http://127.0.0.1:9"
PORTAL_PAGE = b"<html><body>Please log in to the guest network.</body></html>"


class Server:
    """Serves `files` (path to bytes) with validators, and logs each request in `requests`."""

    def __init__(self):
        self.files, self.requests, self.statuses = {}, [], []
        self.validators = {"ETag", "Last-Modified"}
        self.retry_after = "0"  # sent with 429 and 503; None leaves the wait to the client
        self.authorization = None  # the header that a request must carry, if any
        self.authorizations = []
        self.stalled = threading.Event()
        self._faults, self._released, self._versions = [], threading.Event(), {}
        handler = type("Handler", (_Handler,), {"owner": self})
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), handler)
        self.url = f"http://127.0.0.1:{self._http.server_port}"

    def __enter__(self):
        threading.Thread(target=self._http.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.release()
        self._http.shutdown()
        self._http.server_close()

    def inject(self, part_of_address, *faults):
        """Spoil the next requests whose address holds `part_of_address`, one fault each.

        A fault is an HTTP status, "drop" (no reply), "cut" (half the body), "corrupt" (one wrong byte),
        "portal" (a login page), "silent" (no reply until `release`) or "stall" (the same, mid-body).
        """
        self._faults += [(part_of_address, fault) for fault in faults]

    def release(self):
        self._released.set()

    def count(self, part_of_address):
        return sum(part_of_address in address for address in self.requests)

    def answer(self, path, query, headers):
        """(status, headers, body) of a request without faults."""
        self.authorizations.append(headers["Authorization"])
        if self.authorization not in (None, headers["Authorization"]):
            return 401, {}, b"Unauthorized"
        if path not in self.files:
            return 404, {}, b"Not found"
        body = self.files[path]
        etag = f'"{hashlib.sha256(body).hexdigest()}"'
        year = 2001 + self._versions.setdefault(etag, len(self._versions))
        validators = {"ETag": etag, "Last-Modified": f"Mon, 01 Jan {year} 00:00:00 GMT"}
        validators = {name: value for name, value in validators.items() if name in self.validators}
        if {headers["If-None-Match"], headers["If-Modified-Since"]} & set(validators.values()):
            return 304, validators, b""
        return 200, validators, body

    def _next_fault(self, address):
        for index, (part, _) in enumerate(self._faults):
            if part in address:
                return self._faults.pop(index)[1]
        return None


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        owner, address = self.owner, urlsplit(self.path)
        owner.requests.append(self.path)
        fault = owner._next_fault(self.path)
        status, headers, body = owner.answer(address.path, dict(parse_qsl(address.query)), self.headers)
        self.close_connection = fault in ("drop", "cut", "stall")
        if fault == "silent":
            owner._released.wait()
        elif fault == "drop":
            return
        elif fault == "portal":
            status, headers, body = 200, {}, PORTAL_PAGE
        elif fault == "corrupt":
            body = body[: len(body) // 2] + bytes([body[len(body) // 2] ^ 1]) + body[len(body) // 2 + 1 :]
        elif isinstance(fault, int):
            is_busy = fault in (429, 503) and owner.retry_after is not None
            status, headers, body = fault, {"Retry-After": owner.retry_after} if is_busy else {}, b"Error"
        owner.statuses.append(status)
        self.send_response(status)
        for name, value in {**headers, "Content-Length": str(len(body))}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if fault in ("cut", "stall") else body)
        if fault == "stall":
            owner.stalled.set()
            owner._released.wait()

    def handle(self):
        try:
            super().handle()
        except ConnectionError:  # the client gave up, as some tests mean it to
            self.close_connection = True

    def log_message(self, *_):
        pass


class ComcatServer(Server):
    """Answers searches and details from `events` (id to detail), which a test may edit at any time."""

    def __init__(self):
        super().__init__()
        self.query_url = f"{self.url}/fdsnws/event/1/query"
        self.events, self.deleted, self.max_limit = {}, set(), 20_000
        self._clock_ms = 1_800_000_000_000

    def add_event(
        self, event_id, time="2015-06-01T12:30:45Z", place=(-20.5, -70.25, 25.0), mw=7.5, aliases=()
    ):
        """Make up an earthquake with a moment tensor and one model, named as the event is."""
        planes = {"strike": (10, 190), "dip": (20, 70), "rake": (90, 90)}
        tensor = {f"nodal-plane-{n + 1}-{key}": str(pair[n]) for key, pair in planes.items() for n in (0, 1)}
        self.events[event_id] = {
            "type": "Feature",
            "id": event_id,
            "geometry": {"type": "Point", "coordinates": [place[1], place[0], place[2]]},
            "properties": {
                "time": round(datetime.fromisoformat(time).timestamp() * 1000),
                "mag": mw,
                "magType": "mww",
                "place": "Off a made-up coast",
                "ids": f",{','.join([event_id, *aliases])},",
                "products": {"moment-tensor": [{"code": "mww", "status": "UPDATE", "properties": tensor}]},
            },
        }
        return self.add_model(event_id, event_id, {"moment_rate.mr": moment_rate_file(mw)})

    def add_model(self, event_id, code, files, weight=158, status="UPDATE"):
        """Publish a version of a finite-fault product, and return it."""
        properties = self.events[event_id]["properties"]
        properties["updated"] = self._clock_ms = self._clock_ms + 1000
        contents = {name: self._publish(f"/product/{self._clock_ms}/{name}", b) for name, b in files.items()}
        product = {"code": code, "source": "us", "status": status, "preferredWeight": weight}
        product |= {"updateTime": self._clock_ms, "contents": contents or []}
        properties["products"].setdefault("finite-fault", []).append(product)
        return product

    def add_recorded(self, shared):
        """Replay the recorded details, with every address turned to this server.

        A file that `shared` holds is served; any other model file is made up, with a checksum to fit.
        """
        for path in sorted((shared / "data" / "comcat").glob("detail_*.json")):
            text = path.read_text(encoding="utf-8")
            for scheme in ('"https://', '"http://'):
                text = text.replace(scheme, '"<here>/')
            detail = json.loads(text.replace('"<here>/', f'"{self.url}/'))
            self.events[detail["id"]] = detail
            for product in detail["properties"]["products"]["finite-fault"]:
                self._stock(product, shared / "data" / "finite_fault", detail["properties"]["mag"])

    def _stock(self, product, folder, mw):
        for name, content in dict(product["contents"]).items():
            suffix = "FFM.geojson" if name == "FFM.geojson" else name.rpartition(".")[2]
            real, address = folder / f"{product['code']}.{suffix}", urlsplit(content.get("url", "")).path
            if suffix in ("mr", "param", "fsp", "FFM.geojson") and real.is_file():
                self.files[address] = real.read_bytes()
            elif suffix == "mr":
                content |= self._publish(address, moment_rate_file(mw))
            elif suffix in ("param", "fsp", "FFM.geojson"):
                del product["contents"][name]

    def _publish(self, path, body):
        self.files[path] = body
        sha256 = base64.b64encode(hashlib.sha256(body).digest()).decode()
        return {"url": self.url + path, "length": len(body), "sha256": sha256}

    def answer(self, path, query, headers):
        if not path.endswith("/query"):
            return super().answer(path, query, headers)
        if "eventid" not in query:
            return self._search(query)
        for event_id, detail in self.events.items():
            if query["eventid"] in detail["properties"]["ids"].split(","):
                shown = detail if query.get("includesuperseded") == "true" else _without_superseded(detail)
                return (409, {}, b"Deleted") if event_id in self.deleted else (200, {}, _json(shown))
        return 404, {}, b"Not found"

    def _search(self, query):
        fixed = {"format": "geojson", "producttype": "finite-fault", "orderby": "time-asc"}
        offset, limit = int(query.get("offset", 1)), int(query.get("limit", 20_000))
        if not fixed.items() <= query.items() or "starttime" not in query or offset < 1 or limit > 20_000:
            return 400, {}, b"Bad request"
        start_ms = datetime.fromisoformat(query["starttime"]).replace(tzinfo=UTC).timestamp() * 1000
        found = [
            detail | {"properties": {k: v for k, v in detail["properties"].items() if k != "products"}}
            for event_id, detail in self.events.items()
            if event_id not in self.deleted
            and detail["properties"]["time"] >= start_ms
            and "finite-fault" in detail["properties"]["products"]
        ]
        found.sort(key=lambda feature: feature["properties"]["time"])
        limit = min(limit, self.max_limit)
        page = {"metadata": {"limit": limit}, "features": found[offset - 1 : offset - 1 + limit]}
        return 200, {}, _json({"type": "FeatureCollection"} | page)


def _without_superseded(detail):
    """ComCat leaves out the versions that a test has marked as superseded, unless it is asked for them."""
    products = detail["properties"]["products"]
    kept = {kind: [p for p in listed if not p.get("superseded")] for kind, listed in products.items()}
    return detail | {"properties": detail["properties"] | {"products": kept}}


def _json(content):
    return json.dumps(content).encode()


def _pulse(mw, duration_s, step_s):
    """Samples of a squared sine whose integral is the moment of `mw`."""
    peak = 2 * 10 ** (1.5 * mw + 9.1) / duration_s
    times = [i * step_s for i in range(round(duration_s / step_s) + 1)]
    return "".join(f"{t:.4f} {peak * math.sin(math.pi * t / duration_s) ** 2:.6e}\n" for t in times)


def moment_rate_file(mw=7.5, duration_s=40.0):
    """A USGS `moment_rate.mr` of today's kind."""
    return f"dt: 0.25\nTime[s]     Moment_Rate [Nm]\n{_pulse(mw, duration_s, 0.25)}".encode()


def scardec_archive(n_events=3, mode="w:bz2"):
    """A SCARDEC archive of made-up earthquakes, one a year from 2001."""
    members = {}
    for year in range(2001, 2001 + n_events):
        name, mw = f"{year}0304_050607_MADE-UP_REGION", 6 + (year % 20) / 10
        text = f"{year} 03 04 05 06 07.0 10.000 20.000\n15. {10 ** (1.5 * mw + 9.1):.3E} {mw:.3f} "
        text += f"10 20 90 190 70 90\n{_pulse(mw, 14.0625, 0.0703125)}"
        for kind in ("moy", "opt"):
            members[f"ALL_FCTs/FCTs_{name}/fct{kind}source_{name}"] = text.encode()
    return tar_of(members, mode)


def pinned_like(pinned, members):
    """A made-up package or archive of these members, and the fields that pin it in place of the real one."""
    if pinned.file_name.endswith(".whl"):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as wheel:
            for name, body in members.items():
                wheel.writestr(name, body)
        whole = packed.getvalue()
    else:
        whole = tar_of(members, "w:gz")
    kept = {name: hashlib.sha256(body).hexdigest() for name, body in members.items() if pinned.members}
    return whole, {"sha256": hashlib.sha256(whole).hexdigest(), "members": kept}


def tar_of(members, mode):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=mode) as archive:
        for name, body in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(body)
            archive.addfile(entry, io.BytesIO(body))
    return packed.getvalue()

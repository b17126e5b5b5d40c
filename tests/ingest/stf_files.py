"""Small files of every STF format, made from formulas."""

import io
import json
import tarfile
import zipfile

import numpy as np

from stfdb.ingest.options import ReadOptions
from stfdb.ingest.reading import read_bytes
from stfdb.ingest.records import Rejection, StfRecord

# A triangle of 20 s that peaks at 1e19 N m/s.
TIME = np.arange(41) / 2
RATE = 1e18 * (10 - np.abs(TIME - 10))
MOMENT = 1e20
SCARDEC_NAME = "fctmoysource_20140102_030405_OFF_COAST__W._CHILE"


def rows(template="{} {:.6E}", scale=1.0, time=TIME, rate=RATE):
    return "".join(template.format(t, r * scale) + "\n" for t, r in zip(time, rate, strict=True))


def table(header="time_s,moment_rate_nm_s", template="{},{:.6E}", **changes):
    return header + "\n" + rows(template, **changes)


def scardec(when="2014 01 02 03 04 05.0", source="31. 1.100E+20 7.294 360 22 96 173 68 87", **changes):
    return f"{when} -43.406 286.059\n{source}\n" + rows(**changes)


def newstf():
    return "2015.0 3.0 29.0 7.3 110000000000000000000.0 -4.79 152.58\n" + rows()


def old_mr(**changes):
    return rows(scale=1e7, **changes)


def new_mr(template="{:8.2f}\t\t{:.4e}", **changes):
    return "dt: 0.5\nTime[s]     Moment_Rate [Nm]\n" + rows(template, **changes)


# The model: two cells of 10 km by 5 km along the equator, on a vertical fault, holding 3e18 and 6e18 N m.
def param(slip_cm=200.0):
    return f"""#Total number of fault_segments=     1
#Fault_segment =   1 nx(Along-strike)=  2 Dx= 10.00km ny(downdip)=  1 Dy= 5.00km
#Boundary of Fault_segment     1. EQ in cell 1,1. Lon: 100.0000   Lat: 0.0000
#Lon.  Lat.  Depth
99.955 0.0 7.5
100.135 0.0 7.5
100.135 0.0 12.5
99.955 0.0 12.5
99.955 0.0 7.5
#Lat. Lon. depth slip rake strike dip t_rup t_ris t_fal mo
0.0 100.00 10.0 {slip_cm} 370.0 90.0 90.0 0.0 1.0 3.0 3.0e+25
0.0 100.09 10.0 400.0 370.0 90.0 90.0 4.0 2.0 2.0 6.0e+25
"""


def fsp(
    columns="RAKE TRUP RISE SF_MOMENT",
    cells=("10.0 0.0 4.0 3e18", "10.0 4.0 4.0 6e18"),
    tag="2020-01-02T03:04:05",
    event="TEST RIDGE 2020-01-02T03:04:05 UTC",
    speed=2.5,
    windows="LEN = 2.0 s SHF = 1.0 s",
    point="center",
    moment=9e18,
    layers=2,
):
    return f"""% ------------------ FINITE-SOURCE RUPTURE MODEL ------------------
% Event : {event}
% EventTAG: {tag}
% Loc  : LAT = 0.0  LON = 100.0  DEP = 10.0
% Size : LEN = 20 km  WID = 5 km  Mw = 6.57  Mo = {moment} Nm
% Mech : STRK = 90  DIP = 90  RAKE = -99  Htop = 7.5 km
% Rupt : HypX = 5 km  Hypz = 2.5 km  avTr = 4.0 s  avVr = {speed} km/s
% Invs : Dx = 10 km  Dz = 5 km
% Invs : Ntw = 8  Nsg = 1
% Invs : {windows}
% SVF  : AsymmetricCosine
% No. of layers = {layers}
% DEPTH P-VEL S-VEL DENS
% 0.0 4.0 2.0 2.0
% 5.0 6.0 3.4641 2.5
% ------------------
% Nsbfs = 2 subfaults
% Coordinates are given for {point} of each subfault or segment
% LAT LON X==EW Y==NS Z SLIP {columns}
0.0 100.00 0.0 0.0 10.0 2.0 {cells[0]}
0.0 100.09 10.0 0.0 10.0 4.0 {cells[1]}
"""


def geojson(west=99.955):
    def cell(i):
        left, right = ((west + 0.09 * k + 180) % 360 - 180 for k in (i, i + 1))
        ring = [[left, 0, 7500], [right, 0, 7500], [right, 0, 12500], [left, 0, 12500], [left, 0, 7500]]
        values = {"slip": 2 + 2 * i, "rake": 10, "trup": 4 * i, "rise": 4, "sf_moment": 3e18 * (i + 1)}
        return {"geometry": {"type": "Polygon", "coordinates": [ring]}, "properties": values}

    event = {"date": "2020-01-02T00:00:00Z", "lat": 0, "lon": 100, "depth": 11, "mag": 6.569, "moment": 9e18}
    return json.dumps(
        {"features": [cell(0), cell(1)], "metadata": {"epicenter": event, "eventid": "7000abcd"}}, indent=1
    )


def srf(top="2.0\n# a comment\nPLANE 1\n100 0 2 1 2.0 1.0\n90 90 9.5 0 0.5\n", medium=" 3.0e5 3.0"):
    """Two points of 1 km² that each slip 1 m in a triangle of 2 s; the second slips at rake + 90."""
    return (
        f"{top}POINTS 2\n"
        f"100.00 0 10 90 90 1e10 0.0 0.5{medium}\n0 100 5 0 0 0 0\n0 50 100\n50 0\n"
        f"100.01 0 10 90 90 1e10 3.0 0.5{medium}\n0 0 0 100 5 0 0\n0 50 100 50 0\n"
    )


def trace(scale=1.0, **stats):
    from obspy import Trace

    return Trace(RATE * scale, {"delta": 0.5, **stats})


def written(stream, format, **options):
    file = io.BytesIO()
    stream.write(file, format=format, **options)
    return file.getvalue()


def parquet(**columns):
    import pyarrow as pa
    import pyarrow.parquet as pq

    file = io.BytesIO()
    pq.write_table(pa.table(columns or {"time_s": TIME, "moment_rate_nm_s": RATE}), file)
    return file.getvalue()


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def npz(*arrays, **named):
    file = io.BytesIO()
    np.savez_compressed(file, *arrays, **named)
    return file.getvalue()


def mat(is_compressed=False, **variables):
    from scipy.io import savemat

    file = io.BytesIO()
    savemat(file, variables, do_compression=is_compressed)
    return file.getvalue()


def hdf5(fill, start=b""):
    """The file that `fill` writes into, behind MATLAB's header if that is `start`."""
    import h5py

    file = io.BytesIO()
    with h5py.File(file, "w", userblock_size=512 if start else 0) as root:
        fill(root)
    return start + file.getvalue()[len(start) :]


def mat73(**variables):
    """MATLAB's layout: arrays transposed, text as 16-bit codes, structs as groups, cells as references."""
    import h5py

    def put(group, name, value):
        if isinstance(value, dict):
            node, kind = group.create_group(name), "struct"
            for field, inner in value.items():
                put(node, field, inner)
        elif isinstance(value, list):
            store = group.file.require_group("#refs#")
            links = [[put(store, f"{name}{i}", inner).ref] for i, inner in enumerate(value)]
            node, kind = group.create_dataset(name, data=links, dtype=h5py.ref_dtype), "cell"
        elif isinstance(value, str):
            node, kind = group.create_dataset(name, data=np.uint16([[ord(c)] for c in value])), "char"
        else:
            node, kind = group.create_dataset(name, data=np.atleast_2d(value).T), "double"
        node.attrs["MATLAB_class"] = np.bytes_(kind)
        return node

    start = b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM"
    return hdf5(lambda root: [put(root, name, value) for name, value in variables.items()], start)


def xlsx(**sheets):
    import openpyxl

    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(list(line))
    book.save(file)
    return file.getvalue()


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def tar(members, compression=""):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode=f"w:{compression}") as archive:
        for name, content in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(as_bytes(content))
            archive.addfile(info, io.BytesIO(as_bytes(content)))
    return file.getvalue()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return file.getvalue()


def records(content, name="file.txt", **options):
    return list(read_bytes(as_bytes(content), name, ReadOptions(**options)))


def stf(content, name="file.txt", **options):
    (record,) = records(content, name, **options)
    assert isinstance(record, StfRecord), record
    return record


def refusal(content, name="file.txt", **options):
    (record,) = records(content, name, **options)
    assert isinstance(record, Rejection), record
    return record.reason


def assert_is_the_triangle(record):
    np.testing.assert_allclose(record.time_s, TIME, rtol=1e-12)
    np.testing.assert_allclose(record.moment_rate_nm_s, RATE, rtol=1e-6)


TEXT_FILES = {
    SCARDEC_NAME: scardec(),
    "10001rvu.newstf": newstf(),
    "old.mr": old_mr(),
    "new.mr": new_mr(),
    "a.param": param(),
    "a.fsp": fsp(),
    "windows.fsp": fsp("TW1 TW2", ("1 1", "0 4"), tag="s2020TESTRI01AUTH", point="top-center"),
    "a.geojson": geojson(),
    "a.srf": srf(),
    "a.csv": table(),
    "a.txt": table("# Time (s)  Moment rate (N m/s)", "{} {:.6E}"),
}

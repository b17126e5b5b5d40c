"""NumPy, MATLAB, HDF5 and Excel files follow the rules of tables, within the limits, and run nothing."""

import pickle
import struct
import zipfile
import zlib

import numpy as np
import pytest

from stfdb.ingest import limits
from tests.ingest import stf_files as files
from tests.ingest.stf_files import MOMENT, RATE, TIME, assert_is_the_triangle, records, refusal, stf

PAIRS = np.c_[TIME, RATE]
WRITERS = {
    "npz": files.npz,
    "mat": files.mat,
    "packed mat": lambda **v: files.mat(True, **v),
    "mat 7.3": files.mat73,
}


def moments(content, name="f", **options):
    return {r.name: round(r.moment_nm / MOMENT, 1) for r in records(content, name, **options)}


@pytest.mark.parametrize(
    "array",
    [
        PAIRS,
        PAIRS.T,
        np.asfortranarray(PAIRS),
        PAIRS.astype(">f4"),
        np.rec.fromarrays([RATE, TIME], names="stf,t"),
    ],
)
def test_an_npy_file_holds_time_and_rate_either_way_round(array):
    assert_is_the_triangle(stf(files.npy(array), "misnamed.txt"))


def test_one_vector_needs_a_step():
    assert "--dt-s" in refusal(files.npy(RATE))
    assert_is_the_triangle(stf(files.npy(RATE), dt_s=0.5))


def test_unnamed_arrays_are_time_and_rate():
    assert_is_the_triangle(stf(files.npz(TIME, RATE)))


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize(
    "variables",
    [
        {"moment_rate": RATE, "time": TIME},
        {"t_ms": TIME * 1000, "stf_dyne_cm_s": RATE * 1e7},
        {"t": TIME * 1000, "y": RATE / 1e18, "time_units": "ms", "units": "1e18 Nm/s"},
        {"stf": RATE / 1e3, "dt": 0.5, "units": "Nm/s", "scale": 1e3, "Mw": 7.3},
        {"stf": RATE, "dt_ms": 500},
        {"stf": RATE, "fs": 2},
        {"data": PAIRS, "hypocentre": np.array([10.0, 20, 30]), "slip": np.ones((5, 5))},
        {"time": TIME, "stf": RATE, "freq": np.arange(21.0), "spectrum": np.ones(21)},
    ],
    ids=" ".join,
)
def test_variables_are_columns_and_single_values_are_notes(writer, variables):
    record = stf(WRITERS[writer](**variables), "palu.dat")
    assert_is_the_triangle(record)
    assert record.stf_id == "user:palu"


@pytest.mark.parametrize("writer", WRITERS)
def test_a_container_of_several_stfs_gives_each(writer):
    write = WRITERS[writer]
    assert moments(write(time=TIME, ev1=RATE, ev2=2 * RATE)) == {"f_ev1": 1, "f_ev2": 2}
    assert moments(write(time=TIME, stf=np.array([RATE, 2 * RATE]))) == {"f_stf_1": 1, "f_stf_2": 2}
    assert moments(write(a=PAIRS, b=PAIRS[::2] * [1, 2])) == {"f_a": 1, "f_b": 2}
    assert "lbf" in refusal(write(time=TIME, stf=RATE, units="lbf ft/s"))


def test_matlab_structures_and_cells_are_opened():
    for write in (files.mat, files.mat73):
        assert moments(write(s={"a": {"t": TIME, "stf": RATE}, "b": {"t": TIME, "stf": 2 * RATE}})) == {
            "f_a": 1,
            "f_b": 2,
        }
    cells, events = np.empty(2, object), np.empty(2, [("t", object), ("stf", object)])
    cells[:], events[:] = [PAIRS, PAIRS[::2] * [1, 2]], [(TIME, RATE), (TIME, 2 * RATE)]
    for content in (files.mat(c=cells), files.mat73(c=list(cells)), files.mat(ev=events)):
        assert moments(content) == {"f_1": 1, "f_2": 2}


def test_a_vector_of_names_labels_the_rows_of_a_matrix():
    content = files.npz(t=TIME, stfs=np.array([RATE, 2 * RATE]), names=["Palu", "Maule"], units="Nm/s")
    assert moments(content) == {"f_Palu": 1, "f_Maule": 2}


def test_a_matrix_of_unnamed_columns_is_not_guessed_at():
    content = files.npy(np.c_[TIME, RATE, 2 * RATE])
    assert "--rate-column" in refusal(content)
    assert moments(content, rate_column="all") == {"f_2": 1, "f_3": 2}


def test_hdf5_attributes_give_units_and_netcdf_packing_is_undone():
    def fill(root):
        root.create_dataset("time", data=TIME * 1000).attrs["units"] = "milliseconds since 2018-09-28"
        root.create_dataset("mrf", data=np.int16(RATE / 1e15)).attrs.update(
            units="N m s-1", scale_factor=1e15
        )

    assert_is_the_triangle(stf(files.hdf5(fill), "a.nc"))


def test_hdf5_data_in_other_files_is_never_read(tmp_path):
    import h5py

    (tmp_path / "raw").write_bytes(PAIRS.tobytes())
    (tmp_path / "other.h5").write_bytes(files.hdf5(lambda root: root.create_dataset("data", data=PAIRS)))

    def fill(root):
        root["linked"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "data")
        root.create_dataset("raw", PAIRS.shape, "f8", external=[(str(tmp_path / "raw"), 0, PAIRS.nbytes)])

    assert "no vector or matrix" in refusal(files.hdf5(fill))
    assert "nested" in refusal(files.hdf5(lambda root: root.__setitem__("loop", root)))


def test_pickles_are_refused_and_never_loaded(tmp_path):
    class Marker:
        def __reduce__(self):
            return open, (str(tmp_path / "loaded"), "w")

    objects = np.array([Marker()] * 3)
    for content in (files.npy(objects), files.npz(time=TIME, rate=objects), pickle.dumps(Marker())):
        assert "never loaded" in refusal(content)
    assert not (tmp_path / "loaded").exists()


def test_sizes_are_checked_before_anything_is_unpacked():
    huge = files.npy(PAIRS).replace(b"(41, 2), }" + b" " * 9, b"(41000000000, 2), }")
    matrix = files.mat(x=PAIRS)
    bomb = zlib.compress(struct.pack("<II", 14, 2**30) + bytes(limits.MAX_FILE_BYTES), 1)
    book = bytearray(files.xlsx(a=PAIRS))
    struct.pack_into("<I", book, book.rindex(b"PK\1\2") + 24, 2**30)  # a member's unpacked size
    for content in (
        huge,
        files.zipped({"a.npy": huge}),
        matrix.replace(struct.pack("<II", 41, 2), struct.pack("<II", 2**30, 2)),
        matrix[:128] + struct.pack("<II", 15, len(bomb)) + bomb,
        files.hdf5(lambda root: root.create_dataset("stf", (10**10,), "f8", chunks=(1000,))),
        bytes(book),
    ):
        assert "limit" in refusal(content)


def test_a_sheet_is_read_as_text_is_with_its_row_numbers():
    lines = [("Palu, 2018",), (), (None, "Time\n(ms)", "Moment rate"), (None, None, "1e18 N m/s")]
    lines += [(None, t * 1000, r / 1e18) for t, r in PAIRS]
    assert_is_the_triangle(stf(files.xlsx(a=lines), "a.xlsx"))
    lines[9] = (None, 2500, "=B10*2")
    assert refusal(files.xlsx(a=lines)).startswith("line 10: the moment rate is missing")


def test_sheets_are_stfs_or_notes_on_them():
    sheets = {name: [("t", "stf"), *PAIRS * [1, size / 1e18]] for name, size in (("Palu", 1), ("Maule", 2))}
    about = [("Mw", 7.3), ("depth", 20), ("year", 2018), ("units", "1e18 Nm/s")]
    assert moments(files.xlsx(about=about, empty=[], **sheets)) == {"f_Palu": 1, "f_Maule": 2}
    assert "'about'" in stf(files.xlsx(about=about, Palu=sheets["Palu"])).account.doubts


def test_a_workbook_with_macros_gives_only_its_cells_also_from_an_archive():
    with zipfile.ZipFile(files.io.BytesIO(files.xlsx(a=PAIRS))) as book:
        members = {name: book.read(name) for name in book.namelist()}
    content = files.zipped({**members, "xl/vbaProject.bin": "Sub Auto_Open()"})
    assert_is_the_triangle(stf(files.tar({"a.xlsm": content}, "gz"), "a.tgz"))


def test_containers_in_an_archive_count_toward_its_limit(monkeypatch):
    inner = {"a.npz": files.npz(t=TIME, stf=RATE), "b.xlsx": files.xlsx(a=PAIRS), "c.mat": files.mat(x=PAIRS)}
    content = files.zipped({"inner.tgz": files.tar(inner, "gz")})
    assert moments(content) == {"a": 1, "b": 1, "c": 1}
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 100_000)
    small_when_packed = files.npz(t=TIME, stf=RATE, unused=np.zeros(20_000))
    assert "the archive unpacks to more than the limit" in refusal(files.tar({"a.npz": small_when_packed}))

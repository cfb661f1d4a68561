"""Inputs past a limit are refused, however small the file that asks for so much."""

import io
import sys
import zipfile
from types import SimpleNamespace

import pytest

from elv_core.errors import InputError
from elv_core.intake.car_list.reading import read_list
from elv_core.intake.files import workbook
from elv_core.limits import MAX_CARS_A_DAY, MAX_FILE_MB, MAX_REPLAY_ROWS, MAX_UNPACKED_MB
from tests.intake.saving import HEADER, ROW, as_csv, as_ods, as_xlsx

MEGABYTE = 1024 * 1024
IMPORTS = "import json, pkgutil, python_calamine, runpy, subprocess, sys; "


def repacked(content, change):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return packed.getvalue()


@pytest.mark.slow
def test_a_day_at_the_limit_is_read_and_one_car_more_is_refused():
    assert len(read_list(as_csv([["Title"], HEADER, *[ROW] * MAX_CARS_A_DAY, ["Total"]])).cars) == MAX_CARS_A_DAY
    with pytest.raises(InputError, match="2,000"):
        read_list(as_csv([HEADER, *[ROW] * (MAX_CARS_A_DAY + 1)]))


@pytest.mark.slow
def test_a_replay_has_a_limit_of_rows():
    with pytest.raises(InputError, match="100,000"):
        read_list(b"dealer,cp\n" + b"A,H7E\n" * (MAX_REPLAY_ROWS + 1000), many_days=True)


@pytest.mark.slow
def test_counts_of_cars_are_added_up_before_any_car_is_made():
    with pytest.raises(InputError, match="4,000,000 cars"):
        read_list(as_csv([[*HEADER, "cars"], *[[*ROW, 2000]] * 2000]))


def test_each_day_of_a_replay_has_the_days_limit():
    with pytest.raises(InputError, match="4 March 2025 has 3,000 cars"):
        read_list(as_csv([[*HEADER, "cars", "date"], *[[*ROW, 1500, "2025-03-04"]] * 2]), many_days=True)


def test_a_large_file_is_refused(tmp_path):
    path = tmp_path / "large.csv"
    path.write_bytes(b"\n" * (MAX_FILE_MB * MEGABYTE + 1))
    with pytest.raises(InputError, match="20 MB"):
        read_list(path)


def test_too_many_columns_are_refused():
    with pytest.raises(InputError, match="columns"):
        read_list(as_csv([HEADER, ROW + ["x"] * 100_000]))


@pytest.mark.slow
def test_a_workbook_that_unpacks_too_large_is_refused():
    content = io.BytesIO(as_xlsx([HEADER, ROW]))
    with (
        zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("x", "w") as part,
    ):
        for _ in range(MAX_UNPACKED_MB):
            part.write(bytes(MEGABYTE))
    with pytest.raises(InputError, match="Unpacked"):
        read_list(content.getvalue())


@pytest.mark.parametrize("cell", ["XFD1048576", "ZZ1000000"])
def test_a_stray_far_cell_is_refused_with_the_way_to_find_it(cell):
    with pytest.raises(InputError, match=r"Ctrl\+End"):
        read_list(as_xlsx([HEADER, ROW], lambda sheet: sheet.__setitem__(cell, "x")))


def test_a_far_cell_that_is_only_formatted_does_no_harm():
    content = as_xlsx([HEADER, ROW], lambda sheet: setattr(sheet["XFD1048576"], "number_format", "0.00"))
    assert len(read_list(content).cars) == 1


@pytest.mark.slow
def test_an_ods_row_repeated_a_million_times_is_refused():
    repeated = b'<table:table-row table:number-rows-repeated="1000000">'
    with pytest.raises(InputError):
        read_list(repacked(as_ods([ROW]), lambda part: part.replace(b"<table:table-row>", repeated)))


@pytest.mark.slow
@pytest.mark.parametrize("system", ["win32", "darwin"])
def test_a_workbooks_memory_is_capped_where_the_system_sets_no_limit(system, tmp_path, monkeypatch):
    """The reader believes that it is on another system. Uncapped, it lays out gigabytes and names the columns."""
    run = f"sys.platform = {system!r}; runpy.run_path({str(workbook._READER)!r}, run_name='__main__')"
    if system == "win32":  # where the python of a virtual environment starts the real one
        run = f"sys.exit(subprocess.call([sys.executable, '-c', {IMPORTS + run!r}, *sys.argv[1:]]))"
    (tmp_path / "reader.py").write_text(IMPORTS + run, encoding="utf-8")
    monkeypatch.setattr(workbook, "_READER", tmp_path / "reader.py")
    monkeypatch.setattr(workbook, "sys", SimpleNamespace(platform=system, executable=sys.executable))
    assert len(read_list(as_xlsx([HEADER, ROW])).cars) == 1
    with pytest.raises(InputError, match=r"Ctrl\+End"):
        read_list(as_xlsx([HEADER, ROW], lambda sheet: sheet.__setitem__("XFD3000", "x")))

from concurrent.futures import ThreadPoolExecutor

import pytest

from propwatch.fleet.ahead import read_ahead
from propwatch.fleet.outcomes import FileOutcome, FileRead


def files_noting(opened, *kinds):
    for number, kind in enumerate(kinds):
        if kind == "faulty":
            raise ZeroDivisionError
        opened.append(number)
        yield FileRead(FileOutcome(str(number), kind))


def test_each_file_is_read_once_and_given_in_order():
    opened = []
    files = files_noting(opened, "profile", "noon", "telemetry", "telemetry", "noon")
    with ThreadPoolExecutor(1) as thread:
        assert [read.outcome.name for read in read_ahead(files, thread)] == list("01234")
    assert opened == [0, 1, 2, 3, 4]


def test_one_logger_file_is_read_in_advance_and_no_more():
    opened = []
    with ThreadPoolExecutor(1) as thread:
        assert next(read_ahead(files_noting(opened, *["telemetry"] * 4), thread))
    assert opened == [0, 1]


def test_a_fault_is_raised_in_its_files_turn():
    with ThreadPoolExecutor(1) as thread:
        reads = read_ahead(files_noting([], "telemetry", "faulty"), thread)
        assert next(reads).outcome.name == "0"
        with pytest.raises(ZeroDivisionError):
            next(reads)

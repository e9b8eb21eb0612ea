import json
import os
import subprocess
import sys

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from propwatch import blas
from propwatch.fleet import analyze_vessel
from propwatch_models import assessment
from tests.support.folders import write_vessel

COMMAND_THEN_THREADS = """
import contextlib, threadpoolctl
from propwatch.cli import main
with contextlib.suppress(SystemExit):
    main()
import numpy
print([pool["num_threads"] for pool in threadpoolctl.threadpool_info()])
"""


def threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.fixture(autouse=True)
def host_with_two_threads(monkeypatch):
    for name in [name for name in os.environ if name.endswith("_THREADS")]:
        monkeypatch.delenv(name)
    if not threads() or os.cpu_count() < 2:
        pytest.skip("needs two cores, and a BLAS whose threads can be counted")
    with threadpool_limits(2, "blas"):
        yield


@pytest.mark.parametrize(
    ("settings", "expected"),
    [({}, 1), ({"OPENBLAS_NUM_THREADS": "2"}, 2), ({"OMP_NUM_THREADS": "2"}, 2)],
)
def test_a_command_has_one_thread_unless_the_user_chose(settings, expected):
    command = [sys.executable, "-c", COMMAND_THEN_THREADS, "worker"]
    printed = subprocess.check_output(command, env=os.environ | {"PROPWATCH_KAFKA": ""} | settings)
    assert set(json.loads(printed)) == {expected}


def test_a_library_call_fits_on_one_thread_and_gives_the_others_back(tmp_path, monkeypatch):
    seen, assess = [], assessment.assess
    monkeypatch.setattr(
        assessment, "assess", lambda *args, **kw: seen.append(threads()) or assess(*args, **kw)
    )
    analyze_vessel(write_vessel(tmp_path / "a"))
    assert (seen, threads()) == ([{1}], {2})


def test_calls_that_overlap_give_the_threads_back_when_the_last_ends():
    first, second = blas.limited(), blas.limited()
    first.__enter__()
    with second:
        first.__exit__(None, None, None)
        assert threads() == {1}
    assert threads() == {2}

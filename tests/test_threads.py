"""Large arrays are shared among threads, and nothing can tell."""

import multiprocessing
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import aplrt as apl
from aplrt import helper_threads
from aplrt.fast import blocks


@pytest.fixture(autouse=True)
def three_threads():
    apl.set_threads(3)
    yield
    apl.set_threads(None)


def test_a_sum_does_not_depend_on_the_threads():
    x, totals = np.random.default_rng(0).random(5 * blocks.BLOCK), set()
    for count in 1, 2, 5, None:
        apl.set_threads(count)
        totals.add(apl.formula(lambda: apl.sum(x * 3 + 1)))
    assert len(totals) == 1
    with pytest.raises(apl.DomainError):
        apl.set_threads(0)


def _large_sum(_):
    return int(apl.sum(apl.add(np.arange(10**6), 1)))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_process_can_use_threads():
    expected = _large_sum(0)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(_large_sum, [0]).get(60) == [expected]


def thread_of_a_job():
    seen = []
    helper_threads.started(lambda: seen.append(threading.get_native_id())).acquire()
    return seen[0]


def test_a_helper_takes_the_next_job_too(monkeypatch):
    monkeypatch.setattr(helper_threads, "_LINGER", 60)
    assert thread_of_a_job() == thread_of_a_job() != threading.get_native_id()
    helper_threads._dismiss_all()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_no_helper_waits_across_a_fork(monkeypatch):
    monkeypatch.setattr(helper_threads, "_LINGER", 60)
    before = thread_of_a_job()
    if not (child := os.fork()):
        os._exit(0)
    os.waitpid(child, 0)
    assert thread_of_a_job() != before
    helper_threads._dismiss_all()


def test_no_job_is_lost_as_helpers_leave(monkeypatch):
    monkeypatch.setattr(helper_threads, "_LINGER", 1e-6)
    with ThreadPoolExecutor(4) as callers:
        assert len(list(callers.map(lambda _: thread_of_a_job(), range(2000), timeout=60))) == 2000


def test_a_helper_keeps_no_array():
    numbers = np.ones(2**20)
    holders = sys.getrefcount(numbers)
    assert apl.sum(apl.add(numbers, 0.5)) == 1.5 * 2**20 and sys.getrefcount(numbers) == holders


@pytest.mark.parametrize("at", [0, 2**19, -1])
def test_an_error_in_any_block_is_raised(at):
    numbers = np.ones(2**20)
    numbers[at] = 1e308
    with pytest.raises(apl.DomainError):
        apl.add(numbers, numbers)
    numbers[at] = 0
    assert np.array_equal(apl.divide(numbers, numbers), np.ones(2**20))
    numbers[at] = np.nan
    for total in apl.sum, apl.max:
        with pytest.raises(apl.DomainError):
            total(numbers)

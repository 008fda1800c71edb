"""A short run of each fuzzer."""

import signal

import pytest
from fuzzing import FUZZERS, failures


@pytest.mark.skipif(not hasattr(signal, "alarm"), reason="a hang is found by an alarm signal")
@pytest.mark.parametrize("name", FUZZERS)
def test_nothing_but_an_apl_error_is_raised(name):
    assert list(failures(name, 200)) == []

"""A short run of each fuzzer."""

import pytest
from fuzzing import FUZZERS, failures


@pytest.mark.parametrize("name", FUZZERS)
def test_nothing_but_an_apl_error_is_raised(name):
    assert list(failures(name, 200)) == []

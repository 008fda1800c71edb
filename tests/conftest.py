import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=60,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

pytest.register_assert_rewrite("support", "workspaces")

from workspaces import package  # noqa: E402, F401


@pytest.fixture
def soon_hot(monkeypatch):
    monkeypatch.setattr("aplrt.specialising.members._TICKS", 3)
    monkeypatch.setattr("aplrt.specialising.members._SLOW_TICK", 10)

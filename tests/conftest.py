import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def without_charts(monkeypatch):
    """Drawing a report's charts takes most of a small run's time, and has tests of its own."""
    monkeypatch.setattr("stochpension.report.page._drawn", lambda *_: {"svg": "", "hover": []})

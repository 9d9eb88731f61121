import pytest
from hypothesis import HealthCheck, settings
from support import cli

settings.register_profile(
    "quick", derandomize=True, max_examples=12, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo's folder, after it has been run, and what it printed."""
    folder = tmp_path_factory.mktemp("demo")
    finished = cli("demo", folder)
    assert finished.status == 0, finished.err
    return folder, finished

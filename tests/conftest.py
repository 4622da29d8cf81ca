import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def mirror():
    folder = os.environ.get("TEMPOCLUST_DATA")
    if not folder:
        pytest.skip("needs the public data: set TEMPOCLUST_DATA to a folder that holds them")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def experiments():
    folder = os.environ.get("TEMPOCLUST_EXPERIMENTS")
    if not folder:
        pytest.skip("needs real experiments: set TEMPOCLUST_EXPERIMENTS to a folder of them")
    return Path(folder).resolve()


@pytest.fixture
def write(tmp_path):
    """Write lines of cells, given with | between them, as a tab-separated file."""

    def write(name, *lines):
        path = tmp_path / name
        path.write_text("\n".join(lines).replace("|", "\t") + "\n", encoding="utf-8")
        return path

    return write

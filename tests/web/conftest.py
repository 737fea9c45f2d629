from contextlib import closing

import pytest

from tutor.web.app import create_app
from tutor.web.server import host_check
from tutor.web.workers import Workers


@pytest.fixture(scope="session")
def client():
    with closing(Workers(quick_seconds=30)) as workers:
        yield create_app(workers, host_check("127.0.0.1")).test_client()

import signal

import pytest

from cases import KINDS


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_works():
    """A run in the background inherits an ignored SIGINT, and the Ctrl-C tests would never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(params=KINDS)
def kind(request):
    """Each kind of container in turn."""
    return KINDS[request.param]

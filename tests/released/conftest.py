import pytest

import srfunc
import users_code
from srfunc.registry import registry


@pytest.fixture
def users_plugin():
    """A plugin cannot be removed, so the test gets a registry of its own."""
    kept = dict(vars(registry))
    registry.__init__()
    srfunc.register_plugin(users_code)
    yield
    vars(registry).update(kept)

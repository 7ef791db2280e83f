import gc
import os

import pytest

# Compiled packs stay in memory, and walking them in every collection would take a good part of the run.
gc.set_threshold(100_000, 50, 100)


@pytest.fixture(scope="session", autouse=True)
def _isolated_environment(tmp_path_factory):
    """Keeps the user's cache and locale out of the tests. Parallel workers share one cache."""
    root = tmp_path_factory.getbasetemp()
    with pytest.MonkeyPatch.context() as patch:
        shared = root.parent if os.environ.get("PYTEST_XDIST_WORKER") else root
        patch.setenv("KUICHECK_CACHE", str(shared / "cache"))
        patch.setenv("XDG_STATE_HOME", str(root / "state"))
        patch.setenv("KUICHECK_CONFIRMATIONS", "off")
        patch.setenv("LC_ALL", "C.UTF-8")
        patch.setenv("KUICHECK_DEBUG", "1")
        yield

import gc

import pytest

# Compiled packs stay in memory, and walking them in every collection would take a good part of the run.
gc.set_threshold(100_000, 50, 100)


@pytest.fixture(scope="session", autouse=True)
def _isolated_environment(tmp_path_factory, pytestconfig):
    """Keeps the user's cache and locale out of the tests. Workers and runs share one cache, in pytest's own."""
    root = tmp_path_factory.getbasetemp()
    with pytest.MonkeyPatch.context() as patch:
        lasting = getattr(pytestconfig, "cache", None)
        patch.setenv("KUICHECK_CACHE", str(lasting.mkdir("kuicheck") if lasting else root / "cache"))
        patch.setenv("XDG_STATE_HOME", str(root / "state"))
        patch.setenv("KUICHECK_CONFIRMATIONS", "off")
        patch.setenv("LC_ALL", "C.UTF-8")
        patch.setenv("KUICHECK_DEBUG", "1")
        yield

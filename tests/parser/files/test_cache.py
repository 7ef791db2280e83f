"""A stale, damaged or unwritable cache changes no result."""

import pytest

from kuicheck.engine.compiling import loading
from kuicheck.parser.files import cache
from support import audit_demo, write_pack

RULES = 'input a [m] "A"\ncheck short: a <= {} m'


@pytest.fixture
def ratio(tmp_path, monkeypatch):
    """Of 1 m against a limit, as a new process would find it."""
    monkeypatch.setenv("KUICHECK_CACHE", str(tmp_path / "cache"))

    def audit(limit):
        monkeypatch.setattr(loading, "_programs", {})
        pack = write_pack(tmp_path / "pack", RULES.format(limit))
        return audit_demo(pack, {"a": "1 m"}).cases[0].checks["short"].ratio

    return audit


def test_an_entry_is_used_until_a_rule_changes(ratio, monkeypatch):
    assert (ratio(2), ratio(4)) == (0.5, 0.25)
    monkeypatch.delattr("kuicheck.engine.compiling.compiler.compile_checklist")
    assert ratio(2) == 0.5


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data.replace(b"short", b"wrong")]
)
def test_a_damaged_entry_is_built_again(ratio, tmp_path, damage):
    ratio(2)
    for path in (tmp_path / "cache").iterdir():
        path.write_bytes(damage(path.read_bytes()))
    assert ratio(2) == 0.5


def test_an_entry_under_another_name_is_not_trusted(ratio, tmp_path):
    ratio(2)
    earlier = set((tmp_path / "cache").iterdir())
    ratio(4)
    (entry,) = (
        path for path in set((tmp_path / "cache").iterdir()) - earlier if b"Program" in path.read_bytes()
    )
    for path in earlier:
        path.write_bytes(entry.read_bytes())
    assert ratio(2) == 0.5


def test_a_cache_that_cannot_be_written_is_done_without(ratio, tmp_path):
    (tmp_path / "cache").write_text("a file, where the folder should be")
    assert (ratio(2), ratio(2)) == (0.5, 0.5)


def test_new_code_does_not_read_old_entries(tmp_path, monkeypatch):
    monkeypatch.setenv("KUICHECK_CACHE", str(tmp_path))
    assert cache.cached(["key"], lambda: "old") == cache.cached(["key"], lambda: "new") == "old"
    monkeypatch.setattr(cache, "_program_fingerprint", lambda: "another release")
    assert cache.cached(["key"], lambda: "new") == "new"


def test_a_users_own_entries_crowd_out_only_each_other(tmp_path, monkeypatch):
    monkeypatch.setenv("KUICHECK_CACHE", str(tmp_path))
    monkeypatch.setattr(cache, "ENTRIES_KEPT", 2)
    cache.cached(["shipped"], lambda: "kept")
    for edit in "abcd":
        cache.cached([edit], lambda: "draft", is_own=True)
    assert (cache.cached(["shipped"], lambda: "built again"), len(list(tmp_path.iterdir()))) == ("kept", 3)


def test_entries_that_come_with_the_program_are_read_and_never_written(tmp_path, monkeypatch):
    monkeypatch.setenv("KUICHECK_CACHE", str(tmp_path / "prebuilt"))
    cache.cached(["shipped"], lambda: "built ahead")
    monkeypatch.setattr(cache, "PREBUILT", tmp_path / "prebuilt")
    monkeypatch.setenv("KUICHECK_CACHE", str(tmp_path / "own"))
    assert cache.cached(["shipped"], lambda: "built now") == "built ahead"
    assert cache.cached(["other"], lambda: "built now") == "built now"
    assert [len(list((tmp_path / name).iterdir())) for name in ("prebuilt", "own")] == [1, 1]

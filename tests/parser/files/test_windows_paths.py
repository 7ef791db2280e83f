"""A path pasted from Explorer is read as typed, or the message says how to write it."""

from pathlib import Path

import pytest

from kuicheck.parser.errors import KuicheckError, Place
from kuicheck.parser.files.named_files import read_named
from kuicheck.parser.files.toml_files import read_toml


@pytest.mark.parametrize(
    "path",
    [
        r"C:\Users\山田\bor.XML",
        r"motions\tohoku.txt",
        r"data\new\b1.NS2",
        r"\\server\share\a.csv",
        r"..\波形\t1",
    ],
)
def test_a_path_is_read_as_typed(path):
    text = f'a = "{path}" # "x"\n"波形" = {{ file = "{path}", unit = "gal" }}\n'
    assert read_toml(text.encode(), "d.toml").data == {"a": path, "波形": {"file": path, "unit": "gal"}}


def test_escapes_still_hold():
    text = r'''
a = "C:\\data\\a.txt"
b = "\u6ce2.txt"
title = "one\ntwo.csv"
c = """x = "one\ttwo.txt" """
d = "say \"x\"\tnow"
'''
    assert read_toml(text.encode(), "d.toml").data == {
        "a": r"C:\data\a.txt",
        "b": "波.txt",
        "title": "one\ntwo.csv",
        "c": 'x = "one\ttwo.txt" ',
        "d": 'say "x"\tnow',
    }


def test_any_other_is_explained():
    with pytest.raises(KuicheckError, match="Windows path in single quotes"):
        read_toml(rb'a = "waves\kobe"', "d.toml")
    with pytest.raises(KuicheckError, match="path in single quotes"):
        read_named(Path(), read_toml(rb'a = "waves\tohoku"', "d.toml").data["a"], 10, Place("d.toml"))

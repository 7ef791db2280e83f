"""The Japanese font that pip installs, so that no output depends on the fonts of the machine."""

import importlib.util
from pathlib import Path


def japanese_font() -> Path:
    """Found without importing its package, which would change matplotlib's settings for the whole program."""
    spec = importlib.util.find_spec("matplotlib_fontja")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("matplotlib-fontja is not installed")
    return Path(spec.origin).parent / "fonts" / "ipaexg.ttf"

"""Names for downloads, which Windows must accept."""

import re
import unicodedata

_FORBIDDEN = re.compile(r'[\\/:*?"<>|]+')
_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(?=\.|$)")
_LONGEST = 60
"""Characters, so that the name fits 255 bytes, and a path to it 260 characters."""


def download_stem(title: str, otherwise: str) -> str:
    """The name without its suffix. `otherwise` stands in for a title of which nothing is left."""
    shown = "".join(" " if unicodedata.category(each)[0] == "C" else each for each in title)
    stem = " ".join(_FORBIDDEN.sub("-", shown).split()).strip(" .-")[:_LONGEST].rstrip(" .-")
    device = _DEVICES.match(stem)
    return f"{device[1]}_{stem[device.end() :]}" if device else stem or otherwise

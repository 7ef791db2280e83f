"""Reads a soil name that no table has whole, from the words in it."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from kuicheck.parser.borings.soil_classes import ORIGINS, ROCKS, Soil

ROLES = ("admixture", "suffix", "weathering", "plain")
"""What a table may give as the class of a word that is no soil."""

_LIST_MARKS, _OTHER_MARKS = "·、,.と", "()[]{}「」【】<>~/-ー―‐:;+&?"
_UNKNOWN, _LIST, _MARK = "?", ",", "("
_ADJECTIVAL = "質"
"""Unlike 混じり, it is not said of a list."""
_ROCK_FORMING = ("volcanic", "gravel")
_LONGEST_NAME = 80


class _Word(NamedTuple):
    kind: str
    soil: Soil | None = None
    text: str = ""


def read_phrase(key: str, rows: Mapping[str, Soil]) -> Soil | None:
    """A soil with an empty class is one that a table asks for. None if the words do not tell."""
    if len(key) > _LONGEST_NAME:
        return None
    words = _words(key, rows)
    said = {word.kind: word.soil for word in words if word.soil}
    alternates, is_whole = "alternation" in said, all(word.kind != _UNKNOWN for word in words)
    mains = _main_soils(words, alternates)
    if asked := next((soil for soil in mains if not soil.kind), None):
        return asked
    kinds = {soil.kind for soil in mains}
    main = _together(mains) if is_whole else None
    if main and "plain" in said:
        main = replace(main, also="")
    # In 表土・シルト互層 the origin is the other member; in 砂泥互層 a member is not understood.
    is_pair = (
        len(words) > 1 and words[0].kind in ORIGINS and words[1].kind == _LIST and "admixture" not in said
    )
    if alternates and main and len(mains) < 2 and not is_pair and main.kind not in ROCKS:
        main = None
    if origin := next((said[kind] for kind in ORIGINS if kind in said), None):
        # Fill of rock is no rock.
        return replace(origin, material=main.kind if main and main.kind not in ROCKS else "")
    is_rock = bool(kinds) and kinds <= set(ROCKS)
    if "weathering" in said and (kinds & set(ROCKS) or (is_whole and not kinds)):
        return Soil("weathered_rock", said["weathering"].place)
    if "weathered_rock" in kinds and not main and not alternates:
        return Soil("weathered_rock", said["weathered_rock"].place)
    if main:
        return main
    ending = rows.get(f"*{key[-1:]}")
    if is_rock and (ending or words[-1].kind != _UNKNOWN or alternates):
        weakest = min(mains, key=lambda soil: ROCKS.index(soil.kind))
        return Soil(min(weakest.kind, "other_rock", key=ROCKS.index), weakest.place)
    if is_whole and len(kinds) > 1:
        return Soil("alternation", mains[0].place)
    return said.get("alternation") or ending


def classes_named(key: str, rows: Mapping[str, Soil]) -> set[str]:
    """Of the main soils among those words of a name that are understood."""
    return {soil.kind for soil in _main_soils(_words(key[:_LONGEST_NAME], rows), False)}


def _words(key: str, rows: Mapping[str, Soil]) -> list[_Word]:
    """The longest words from the end, since the main soil comes last, that leave the fewest characters over."""
    key = re.sub("及び|および", "と", key)
    best: list[tuple[int, list[_Word]]] = [(0, [])]
    for end, last in enumerate(key, start=1):
        found = [
            (best[start][0], [*best[start][1], _Word(soil.kind, soil, key[start:end])])
            for start in range(end)
            if (soil := rows.get(key[start:end]))
        ]
        kind = _LIST if last in _LIST_MARKS else _MARK if last in _OTHER_MARKS else _UNKNOWN
        found.append((best[-1][0] + (kind == _UNKNOWN), [*best[-1][1], _Word(kind)]))
        best.append(min(found, key=lambda option: option[0]))
    return best[-1][1]


def _main_soils(words: list[_Word], alternates: bool) -> list[Soil]:
    """Those that qualify no other.

    A list qualifies in 貝殻・礫混じり砂, but not in 粘土・シルト質砂, 砂質シルト・礫混じり砂 or an alternation.
    """
    mains, qualifies = list[Soil](), ""
    words = [word for word in words if word.kind != "plain" or alternates]
    for index, (word, after) in reversed(list(enumerate(itertools.pairwise([*words, _Word(_MARK)])))):
        if word.kind == "suffix":
            qualifies = word.text
        elif word.kind in (_MARK, _UNKNOWN):
            qualifies = ""
        elif word.kind == _LIST:
            is_qualified = index > 1 and words[index - 2].kind == "suffix"
            if alternates or is_qualified or qualifies == _ADJECTIVAL:
                qualifies = ""
        elif word.soil and word.kind == "admixture" and not qualifies and not mains and index:
            # In 砂泥 it stands where a soil would.
            mains.append(replace(word.soil, kind="alternation"))
        elif word.soil and not qualifies and word.kind not in (*ROLES, *ORIGINS, "alternation"):
            # In 安山岩礫 and 火山灰凝灰岩 the first word only says of what the second is.
            makes = word.kind in (_ROCK_FORMING if after.kind in ROCKS else ROCKS)
            is_prefix = bool(mains) and after.soil is mains[0] and makes
            if not is_prefix or alternates:
                mains.insert(0, word.soil)
    return mains


def _together(mains: list[Soil]) -> Soil | None:
    """The one class of several soils, if they have one."""
    if not any(soil.kind in ROCKS for soil in mains):
        mains = [soil for soil in mains if soil.kind != "unsorted"] or mains
    kinds = {soil.kind for soil in mains}
    if kinds == {"gravel", "boulders"}:
        return next(soil for soil in mains if soil.kind == "boulders")
    if kinds and kinds <= set(ROCKS):
        weakest = min(mains, key=lambda soil: ROCKS.index(soil.kind))
        return replace(weakest, also="") if len(mains) > 1 else weakest
    return mains[-1] if len(kinds) == 1 else None

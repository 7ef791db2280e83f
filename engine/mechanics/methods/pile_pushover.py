"""Pushover of one protruding pile, which may be jacketed over part of its length."""

from kuicheck.engine.mechanics.interface import Method
from kuicheck.engine.mechanics.nonlinear.method import solve_all
from kuicheck.engine.mechanics.nonlinear.ports import CURVES, MODEL, PARAMETERS, RESULTS, SERIES
from kuicheck.parser.text import Text

METHOD = Method(
    title=Text("Pushover of a single pile", "単杭のプッシュオーバー解析"),
    model=Text(
        "The weights act on a rigid arm above a free head. ",
        "杭頭は自由とし、重量は杭頭上の剛域に作用させる。",
    )
    + MODEL,
    parameters=PARAMETERS,
    results=RESULTS,
    solve=lambda **given: solve_all(RESULTS, given),
    curves=CURVES,
    series=SERIES,
)

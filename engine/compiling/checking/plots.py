"""What a plot draws."""

from dataclasses import replace

from kuicheck.engine.compiling.checking import reductions, references
from kuicheck.engine.compiling.checking.arithmetic import check_arity
from kuicheck.engine.compiling.checking.scope import Scope
from kuicheck.engine.program.kinds import Kind, port_kind, unify
from kuicheck.engine.program.nodes import ALL_CASES, AnalysisResult, Ref
from kuicheck.parser.errors import KuicheckError, error, suggest
from kuicheck.parser.language.statements import Drawing, PlotStatement
from kuicheck.parser.language.syntax import Call, Expr, Name, Over, Sampled, Varying
from kuicheck.parser.text import Text
from kuicheck.parser.units import LENGTH

_AXES_OF_STYLE = {
    "line": "xy",
    "points": "xy",
    "x_limit": "x",
    "y_limit": "y",
    "profile": "x",
    "strata": "",
    "series": "",
}


def drawing(scope: Scope, plot: PlotStatement, written: Drawing) -> Drawing:
    style, place = written.style.name, written.style.place
    if style not in _AXES_OF_STYLE:
        raise error(
            f"`{style}` cannot be drawn.", f"`{style}` は描けません。", place, suggest(style, _AXES_OF_STYLE)
        )
    check_arity(Call(place, style, written.arguments), len(_AXES_OF_STYLE[style]) or 1)
    axes = {
        "x": (Kind("number", plot.horizontal.unit), Text("the horizontal axis", "横軸")),
        "y": (Kind("number", plot.vertical.unit), Text("the vertical axis", "縦軸")),
    }
    domain, inner = _domain(scope, written.domain)
    if style in ("profile", "strata"):
        rows = scope.names.get(domain.rows, "rows") if isinstance(domain, Over) else None
        if rows is None or rows.modifiers.stacked is None or plot.vertical.unit.dimension != LENGTH:
            raise error(
                f"`{style}` runs over stacked layers, down a vertical axis of depth.",
                f"`{style}` は、縦軸を深さとして、積み重なる層について描きます。",
                place,
            )
    arguments: tuple[Expr, ...]
    if style == "series":
        arguments = (_series(inner, written.arguments[0], axes),)
    elif style == "strata":
        arguments = (inner.infer(written.arguments[0]).expr,)
        if not (isinstance(arguments[0], Ref) and arguments[0].kind.tag == "choice"):
            raise error("`strata` takes a choice.", "`strata` には選択肢を指定します。", arguments[0].place)
    else:
        pairs = zip(written.arguments, _AXES_OF_STYLE[style], strict=True)
        arguments = tuple(inner.expect(argument, *axes[axis]).expr for argument, axis in pairs)
    return replace(
        written, arguments=arguments, domain=domain, when=written.when and scope.condition(written.when)
    )


def _domain(scope: Scope, domain: Over | Sampled | None) -> tuple[Over | Sampled | None, Scope]:
    if domain is None:
        return None, scope
    if isinstance(domain, Varying):
        varied = scope.number(Name(domain.place, domain.variable, written=domain.variable))
        if not isinstance(varied.expr, Ref):
            raise _not_here(domain)
        start, end = (
            scope.expect(end, varied.kind, Text(f"`{domain.variable}`")).expr
            for end in (domain.start, domain.end)
        )
        return replace(domain, variable=varied.expr.name, start=start, end=end), scope
    if isinstance(domain, Over) and (domain.start or domain.at):
        raise _not_here(domain)
    if isinstance(domain, Over) and domain.rows == ALL_CASES:
        return replace(domain, where=domain.where and scope.condition(domain.where)), scope
    return reductions.domain(scope, domain)


def _not_here(domain: Expr) -> KuicheckError:
    return error(
        f"A plot cannot run `{domain.written}`.", f"図に `{domain.written}` は使えません。", domain.place
    )


def _series(scope: Scope, node: Expr, axes: dict[str, tuple[Kind, Text]]) -> Expr:
    owner, _, name = node.written.rpartition(".")
    item = references.analysis_named(scope, owner)
    series = {relation.name: relation for relation in references.method_of(item).series} if item else {}
    if item is None or name not in series:
        remedy = suggest(
            name, series, Text("Write `analysis.series`.", "`解析名.系列名` の形で書いてください。")
        )
        raise error(
            f"There is no series `{node.written}`.",
            f"系列 `{node.written}` はありません。",
            node.place,
            remedy,
        )
    for axis, port in (("x", series[name].x), ("y", series[name].y)):
        kind, what = axes[axis]
        unify(kind, port_kind(port), node.place, (what, port.label))
    return AnalysisResult(
        node.place, item.name, name, series[name].y.symbol, None, axes["y"][0], written=node.written
    )

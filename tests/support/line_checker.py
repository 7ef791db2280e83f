"""A checker with a calculator: it reads lines as Markdown prints them and shares no code with the product."""

import math
import re
from decimal import Decimal
from xml.etree import ElementTree


def _in_steps(rounding):
    return lambda value, step: rounding(round(value / step, 9)) * step


_FROM_MATH = ("exp", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "sqrt")
_KEYS = {name: getattr(math, name) for name in _FROM_MATH} | {
    "ln": math.log,
    "abs": abs,
    "min": min,
    "max": max,
    "pi": math.pi,
    "sign": lambda value: (value > 0) - (value < 0),
    "clamp": lambda value, low, high: min(max(value, low), high),
    "round": _in_steps(lambda steps: math.copysign(math.floor(abs(steps) + 0.5), steps)),
    "round_up": _in_steps(math.ceil),
    "round_down": _in_steps(math.floor),
    "radians": math.radians,
}
_RESULT = re.compile(r"(-?)(?:([\d.]+)|(?:([\d.]+) × )?10\^\(?(-?\d+)\)?)(°| [^\d×/+\-^].*| 1/.*)?")


def calculate(line):
    """None if the line has a symbol in it."""
    text = line.replace("×", "*").replace("^", "**").replace("√", "sqrt").replace("π", "pi")
    text = re.sub(r"(?<=[(, -])\||^\|", "abs(", text).replace("|", ")")
    text = re.sub(r"([\d.]+|\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))°", r"radians(\1)", text)
    if not re.fullmatch(r"[-+*/(),. \w]+", text, re.ASCII) or set(re.findall(r"[A-Za-z_]\w*", text)) - set(
        _KEYS
    ):
        return None
    try:
        value = eval(text, {"__builtins__": {}}, _KEYS)
    except SyntaxError:
        return None
    return value if isinstance(value, int | float) else None


def workings(markdown):
    """Each line of numbers with the result that follows it: (line, its value, the result, half its last digit)."""
    for block in re.findall(r"^```\n(.*?)\n```$", markdown, re.MULTILINE | re.DOTALL):
        for line in block.split("\n"):
            *_, numbers, result = ["", *line.partition("    … ")[0].split(" = ")]
            match = _RESULT.fullmatch(result.strip())
            if (
                match
                and not re.search("[<>≤≥⇒]", result)
                and (value := calculate(numbers.strip())) is not None
            ):
                digits, scale = Decimal(match[2] or match[3] or "1"), 10.0 ** int(match[4] or 0)
                printed = float(digits) * scale * (-1 if match[1] else 1)
                last = min(digits.as_tuple().exponent, digits.adjusted() - 3)
                yield (
                    line,
                    math.degrees(value) if match[5] == "°" else value,
                    printed,
                    0.5 * 10.0**last * scale,
                )


def misprinted(markdown):
    """A result that is zero but for rounding, such as 1e-15, is taken as zero."""
    return [
        f"{line}: a calculator gives {value}"
        for line, value, printed, half in workings(markdown)
        if abs(value - printed) > half * (1 + 1e-6) and max(abs(value), abs(printed)) > 1e-9
    ]


def typeset_lines(html):
    """The formulas of an HTML report, read back from their MathML into the form that `workings` takes."""
    lines = []
    for formula in re.findall(r'<div class="formula">.*', html):
        cells = ElementTree.fromstring(formula.replace("&nbsp;", " ").replace("<br>", " "))
        lines += ["".join(map(_read, body)) for body in cells[1::3]]
    return "\n".join(["```", *lines, "```"])


def _read(node):
    parts = [_read(child) for child in node]
    match node.tag:
        case "mfrac":
            return f"(({parts[0]}) / ({parts[1]}))"
        case "msup":
            return f"{parts[0]}^({parts[1]})"
        case "msqrt":
            return f"√({''.join(parts)})"
        case "mo" if node.text in ("=", "×", "+"):
            return f" {node.text} "
    return (node.text or "").replace("−", "-").replace("·", "*") + "".join(parts)

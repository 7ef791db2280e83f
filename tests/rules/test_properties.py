"""Seeded properties, on designs scattered around every shipped example."""

import random
import zlib
from dataclasses import replace

import pytest

from kuicheck.engine.audit import audit_design
from kuicheck.engine.binding.whole_cases import with_whole_cases
from kuicheck.engine.compiling.loading import load_checklist
from kuicheck.engine.evaluation.analyses import method_of
from kuicheck.parser.designs.design import Case
from kuicheck.parser.designs.design_files import read_design
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.quantities import parse_quantity
from support import EXAMPLES

CATALOG = Catalog()
DESIGNS = sorted(path.relative_to(EXAMPLES).as_posix() for path in EXAMPLES.glob("*/*.toml"))
# Sizes in SI from their definitions, so that the program's own table of units is under test too.
OTHER_UNITS = {
    "length": {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "inch": 0.0254},
    "force": {"N": 1.0, "kN": 1e3, "kgf": 9.80665, "tf": 9806.65},
    "time": {"s": 1.0, "min": 60.0},
    "angle": {"rad": 1.0, "deg": 3.141592653589793 / 180},
    "temperature": {"degC": 1.0},
}


class Sample:
    def __init__(self, name):
        self.random = random.Random(zlib.crc32(name.encode()))
        design = read_design(EXAMPLES / name)
        self.program, _ = load_checklist(CATALOG, design.checklist.text, design.date)
        design = with_whole_cases(self.program, design)
        first = design.cases[0] if design.cases else Case("1")
        self.base = Case("base", design.shared.inputs | first.inputs, design.shared.tables | first.tables)
        self.design = replace(design, shared=Case("1"), cases=(), sign_offs=())
        # Methods that step through a load or a record take seconds a case.
        self.is_slow = any(method_of(analysis).series for analysis in self.program.analyses.values())

    def audit(self, cases):
        numbered = tuple(replace(case, id=str(index)) for index, case in enumerate(cases))
        return audit_design(replace(self.design, cases=numbered), CATALOG).cases

    def changed(self, case, change):
        def entries(given, prefix):
            return {
                key: change(self.program.variables.get(prefix + key), entry) for key, entry in given.items()
            }

        tables = {
            name: replace(table, rows=tuple(entries(row, f"{name}.") for row in table.rows))
            for name, table in case.tables.items()
        }
        return Case(case.id, entries(case.inputs, ""), tables)

    def scattered(self, count):
        def scatter(variable, entry):
            if variable is None or self.random.random() > 0.2:
                return entry
            if variable.kind.tag == "number" and not variable.item.declared.integer:
                quantity = parse_quantity(entry.text)
                unit = quantity.unit.text if quantity.unit else ""
                return replace(
                    entry, text=f"{quantity.number * self.random.choice([0.5, 0.8, 1.25, 2]):.12g} {unit}"
                )
            options = list(variable.options) or (
                ["true", "false"] if variable.kind.tag == "boolean" else [entry.text]
            )
            return replace(entry, text=self.random.choice(options))

        return [self.base, *(self.changed(self.base, scatter) for _ in range(count))]

    def in_other_units(self, variable, entry):
        if variable is None or not variable.unit.dimension or not entry.text:
            return entry
        quantity, parts = parse_quantity(entry.text), []
        value = quantity.number * quantity.unit.factor
        for base, power in variable.unit.dimension:
            name, size = self.random.choice(list(OTHER_UNITS[base].items()))
            value /= size ** int(power)
            parts.append(f"{name}^{power}")
        return replace(entry, text=f"{value!r} {'*'.join(parts)}")


def verdicts(case):
    return {name: check.verdict for name, check in case.checks.items()}


def ratios(case):
    return {name: check.ratio for name, check in case.checks.items() if check.ratio is not None}


@pytest.mark.parametrize("name", DESIGNS)
def test_other_units_never_change_a_verdict(name):
    sample = Sample(name)
    cases = sample.scattered(0 if sample.is_slow else 12)
    converted = [sample.changed(case, sample.in_other_units) for case in cases]
    for before, after in zip(sample.audit(cases), sample.audit(converted), strict=True):
        assert verdicts(after) == verdicts(before)
        assert ratios(after) == pytest.approx(ratios(before), rel=1e-4 if sample.is_slow else 1e-6, abs=1e-9)


@pytest.mark.parametrize("name", DESIGNS)
def test_a_batch_equals_its_cases_run_alone(name):
    """As rows of a table, since a rule may look over all the load cases of one design."""
    sample = Sample(name)
    sample.design = replace(sample.design, part="rows")
    cases = sample.scattered(0 if sample.is_slow else 6)
    cases += [
        sample.changed(
            case, lambda variable, entry: replace(entry, text="") if sample.random.random() < 0.15 else entry
        )
        for case in cases
    ]
    for together, case in zip(sample.audit(cases), cases, strict=True):
        (alone,) = sample.audit([case])
        assert verdicts(together) == verdicts(alone)
        assert ratios(together) == pytest.approx(ratios(alone), rel=1e-9, abs=1e-12)
        assert [check.missing for check in together.checks.values()] == [
            check.missing for check in alone.checks.values()
        ]


@pytest.mark.parametrize("name", DESIGNS)
def test_dropping_an_input_never_turns_a_check_to_ok(name):
    """Unless the rules say what stands in for it: a default, a formula, or a branch on `given`."""
    sample = Sample(name)
    formulas = [formula for rule in sample.program.rules() for formula in rule.formulas()]
    optional = {
        node.name for formula in formulas for node in formula.walk() if type(node).__name__ == "IsGiven"
    }
    optional |= {key for key, variable in sample.program.inputs.items() if variable.formula}
    for case in sample.scattered(0 if sample.is_slow else 3):
        keys = [key for key in (*case.inputs, *case.tables) if key not in optional]
        keys = sample.random.sample(keys, 2) if sample.is_slow else keys
        without = [
            Case(
                "",
                {k: v for k, v in case.inputs.items() if k != key},
                {k: v for k, v in case.tables.items() if k != key},
            )
            for key in keys
        ]
        before, *after = sample.audit([case, *without])
        if before.problems:
            continue
        earlier = verdicts(before)
        for key, result in zip(keys, after, strict=True):
            passed = {check: v for check, v in verdicts(result).items() if v in ("ok", "not_applicable")}
            assert passed == {check: earlier[check] for check in passed}, key

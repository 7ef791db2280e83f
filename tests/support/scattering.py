"""Many careless variants of a design, as one batch."""

from dataclasses import replace

import numpy as np

from kuicheck.engine.program.batch import InputColumn, Typed

FACTORS = {"near": [1, 1, 0.9, 1.1, 0.5, 2], "wild": [1, 1, 1, 0.8, 1.3, 0.1, 10, 0, -1]}


def scattered(program, batch, size, random, count=4):
    """Its first case `size` times over, with `count` inputs varied or left empty, and a few taken away."""
    one = batch.take(np.zeros(1, dtype=np.intp))
    many = replace(one.take(np.zeros(size, dtype=np.intp)), ids=(), sign_offs=(), reported={}, is_table=True)
    columns = dict(many.columns)
    plain = [name for name, v in program.inputs.items() if not v.rows and v.kind.tag != "motion"]
    for name in plain:
        given = one.columns.get(name)
        if given is None or (given.absent is not None and given.absent[0]) or random.random() < 0.05:
            columns.pop(name, None)
        else:
            columns[name] = InputColumn(np.ravel(given.values)[0])
    usable = [name for name in plain if name in columns or program.variables[name].kind.tag != "number"]
    for name in random.permutation(usable)[:count]:
        columns[name] = _varied(program, program.variables[name], columns.get(name), size, random)
    spoilt = {7: [None]} if random.random() < 0.2 else {}
    return replace(many, columns=columns, problems=spoilt, cases_per_design=1)


def _varied(program, variable, given, size, random):
    absent = random.random(size) < 0.1 if random.random() < 0.4 else None
    if variable.kind.tag == "boolean":
        return InputColumn(random.random(size) < 0.5, absent)
    if variable.kind.tag == "choice":
        codes = np.array([program.codes[option] for option in variable.options], dtype=np.int16)
        return InputColumn(random.choice(codes, size), absent)
    factors = random.choice(FACTORS[random.choice(list(FACTORS))], size)
    numbers = given.values * factors * np.where(random.random(size) < 0.5, 1, random.uniform(0.9, 1.1, size))
    if absent is not None:
        numbers[absent] = np.nan
    ends = np.nanmin(numbers), np.nanmax(numbers)
    return InputColumn(Typed(numbers, 1.0, ends) if random.random() < 0.5 else numbers, absent)

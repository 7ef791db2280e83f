"""What an audit was given, in a form from which it can be run again."""

from typing import Any

from kuicheck.engine.audit import Audit
from kuicheck.engine.binding.whole_cases import group_key

Json = dict[str, Any]


def design_record(audit: Audit) -> Json:
    """A design as a mapping. It holds what was bound, so rows from a table or a boring log are in it too."""
    batch, program = audit.evaluator.batch, audit.program

    def typed(table: str, position: int) -> Json:
        entries: Json = {}
        for name, column in batch.columns.items():
            rows, _, short = name.rpartition(".")
            if rows == table and column.entry and (entry := column.entry(position)) and entry.text:
                is_file = program.variables[name].kind.tag == "motion"
                entries[short] = {"file": entry.text, **entry.settings} if is_file else entry.text
        return entries

    cases = []
    for index in range(batch.size):
        own = typed("", index)
        for table in program.child_tables:
            start, end = batch.offsets_of(table)[index : index + 2].tolist()
            own |= {table: [typed(table, row) for row in range(start, end)]} if end > start else {}
        cases.append(own)
    shared = {key: value for key, value in cases[0].items() if all(case.get(key) == value for case in cases)}
    groups = {case.id: {group_key(program): case.group} for case in audit.design.cases if case.group}
    record: Json = {
        "title": audit.design.title,
        "checklist": program.pinned_name,
        "inputs": {key: value for key, value in shared.items() if not isinstance(value, list)},
        **{key: value for key, value in shared.items() if isinstance(value, list)},
        "cases": [
            {key: value for key, value in case.items() if key not in shared}
            | {"id": batch.id_of(index)}
            | groups.get(batch.id_of(index), {})
            | {
                "reported": {
                    name: figure.entry.text for name, figure in batch.reported.get(index, {}).items()
                }
            }
            for index, case in enumerate(cases)
        ],
        "sign_offs": [sign_off.as_entry() for sign_off in audit.design.sign_offs],
    }
    if project := audit.design.project.as_entry():
        record["project"] = project
    return record | ({} if batch.tolerance is None else {"tolerance": repr(batch.tolerance)})


def named_files(audit: Audit) -> dict[str, str]:
    """The hash of each file that the design names, such as a boring log or a ground motion."""
    files = dict(audit.design.files)
    for name, column in audit.evaluator.batch.columns.items():
        if audit.program.variables[name].kind.tag == "motion":
            motions = column.values.reshape(-1).tolist()
            files |= {motion.name: motion.digest for motion in motions if hasattr(motion, "digest")}
    return files

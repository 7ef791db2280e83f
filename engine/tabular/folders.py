"""Every design file in a folder and below it. One that cannot be read does not stop the rest."""

import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kuicheck.engine.audit import Audit, audit_design
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tabular.outcomes import Results, failed, results_of_audit
from kuicheck.engine.tabular.workers import STOPPED, in_order
from kuicheck.parser.designs import form_maps, job_files, sign_off_files
from kuicheck.parser.designs.design_files import read_design
from kuicheck.parser.errors import KuicheckError, Place, Problem, error
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.text import Text

Describe = Callable[[Audit], Any]


@dataclass(frozen=True)
class Audited:
    file: str
    """From the folder."""
    errors: tuple[Problem, ...] = ()
    """Why it has no program and no results."""
    program: Program | None = None
    results: Results | None = None
    title: str = ""
    ids: Sequence[str] = ()
    given: Sequence[str] = ()
    warnings: Sequence[Problem] = ()
    described: Any = None


def design_files_in(folder: Path) -> list[Path]:
    """Hidden files, the manifests of packs, maps and the sign-offs of tables are not designs."""
    found = (path.relative_to(folder) for path in folder.rglob("*") if not path.is_dir())
    designs = (path for path in found if path.name.lower().endswith((".toml", ".toml.txt", job_files.SUFFIX)))
    return sorted(
        path
        for path in designs
        if path.name != "pack.toml"
        and not path.name.endswith((sign_off_files.SUFFIX, form_maps.SUFFIX))
        and not any(part[0] == "." for part in path.parts)
    )


def audit_folder(
    folder: Path,
    checklist: str | None,
    rules: Sequence[str],
    values: bool,
    describe: Describe | None,
    jobs: int,
) -> Iterator[tuple[Audited, float]]:
    """Each design with the share done. `describe` is called on each audit, where its trace is at hand."""
    files = design_files_in(folder)
    if not files:
        raise error(
            "There is no design file (.toml) in this folder.",
            "このフォルダには設計ファイル (.toml) がありません。",
            Place(str(folder)),
            Text("To audit a table, name its file.", "表を照査するにはファイル名を指定してください。"),
        )
    work = functools.partial(_audit, folder=folder, checklist=checklist, values=values, describe=describe)
    answers = in_order(work, Catalog(rules), ((file, (file,)) for file in files), jobs)
    for done, (file, audited) in enumerate(answers, start=1):
        yield audited or Audited(file.as_posix(), (failed(STOPPED),)), done / len(files)


def _audit(
    catalog: Catalog,
    file: Path,
    *,
    folder: Path,
    checklist: str | None,
    values: bool,
    describe: Describe | None,
) -> Audited:
    try:
        audit = audit_design(read_design(folder / file, checklist), catalog)
        batch, variables = audit.evaluator.batch, audit.program.variables
        reported = {figure.variable for figures in batch.reported.values() for figure in figures.values()}
        wanted = [
            name
            for name, variable in variables.items()
            if name in reported or (values and not variable.is_input)
        ]
        results = results_of_audit(
            audit, [n for n in wanted if not variables[n].rows and variables[n].kind.tag != "motion"]
        )
        described = describe(audit) if describe else None
    except KuicheckError as failure:
        return Audited(file.as_posix(), failure.problems)
    except Exception as failure:
        return Audited(file.as_posix(), (failed(failure),))
    title, given = audit.design.title, list(batch.columns)
    return Audited(
        file.as_posix(), (), audit.program, results, title, batch.ids, given, audit.warnings, described
    )

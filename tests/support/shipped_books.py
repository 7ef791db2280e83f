"""The books of the shipped examples, each made once for all the tests that read it."""

import functools

import kuicheck
from kuicheck.reports.book.book import calculation_book
from support import EXAMPLES

PACKS = sorted(path.name for path in EXAMPLES.iterdir() if any(path.glob("*.toml")))


@functools.lru_cache(maxsize=1)
def books_of(pack):
    audits = (kuicheck.check(design) for design in sorted((EXAMPLES / pack).glob("*.toml")))
    return [(audit, calculation_book(audit)) for audit in audits]

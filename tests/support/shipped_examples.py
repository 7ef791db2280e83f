"""The shipped examples, each audited, traced and made into a book once for all the tests that only read it."""

import functools

import kuicheck
from kuicheck.reports.book.book import calculation_book
from support import EXAMPLES

PACKS = sorted(path.name for path in EXAMPLES.iterdir() if any(path.glob("*.toml")))


@functools.cache
def audit_of(path):
    return kuicheck.check(path)


def audits_of(pack):
    return [audit_of(path) for path in sorted((EXAMPLES / pack).glob("*.toml"))]


def books_of(pack):
    return [(audit, calculation_book(audit)) for audit in audits_of(pack)]

"""Rule text, and the places in it."""

import bisect
import re

from kuicheck.parser.errors import Place
from kuicheck.parser.files.decoding import normalise_outside_quotes

_CLAUSE = re.compile(r'^[ \t]*clause[ \t]+(?:"([^"\n]*)"|(\S+))', re.MULTILINE)


class Source:
    def __init__(self, text: str, origin: Place) -> None:
        """`origin` names the file, and the cell too if the text is one."""
        self.text = normalise_outside_quotes(text)
        self.origin = origin
        self._lines = self.text.split("\n")
        self._line_starts = [0, *(match.end() for match in re.finditer("\n", self.text))]
        headings = list(_CLAUSE.finditer(self.text))
        self._clause_starts = [heading.start() for heading in headings]
        self._clauses = [origin.clause, *(heading[1] or heading[2] for heading in headings)]

    def place(self, start: int, end: int) -> Place:
        line = bisect.bisect_right(self._line_starts, start)
        return Place(
            self.origin.file,
            line=self.origin.line or line,
            column=start - self._line_starts[line - 1] + 1,
            width=end - start,
            excerpt=self._lines[line - 1],
            cell=self.origin.cell,
            clause=self._clauses[bisect.bisect_right(self._clause_starts, start)],
        )

    def written(self, start: int, end: int) -> str:
        return " ".join(re.sub(r"#[^\n\"]*\n", "\n", self.text[start:end]).split())

"""What everything in the registry has: a name, a summary and citations."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar


@dataclass(frozen=True)
class Citation:
    """A paper, as Citation("Perdew, Wang", "Phys. Rev. B", 45, "13244", 1992, "10.1103/PhysRevB.45.13244")."""

    authors: str
    journal: str = ""
    volume: int | None = None
    page: str = ""
    year: int | None = None
    doi: str = ""

    def __str__(self) -> str:
        place = f"{self.journal} {self.volume or ''}".strip()
        return ", ".join(filter(None, (self.authors, place, self.page))) + (f" ({self.year})" if self.year else "")

    @property
    def key(self) -> str:
        """Its key in BibTeX."""
        text = f"{self.authors.partition(',')[0]}{self.year or ''}_{self.page}"
        return re.sub(r"\W", "", text, flags=re.ASCII).rstrip("_")

    def bibtex(self) -> str:
        authors = self.authors.replace(", ", " and ") if self.journal else self.authors
        fields = {"author": authors, "journal": self.journal, "volume": self.volume, "pages": self.page}
        fields |= {"year": self.year, "doi": self.doi}
        lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
        return f"@{'article' if self.volume else 'misc'}{{{self.key},\n{lines}}}"


def as_citations(given: Citation | str | Sequence[Citation | str]) -> tuple[Citation, ...]:
    """One or several, each of which may be plain text."""
    cited = [given] if isinstance(given, str | Citation) else given
    return tuple(c if isinstance(c, Citation) else Citation(c) for c in cited)


class Entry:
    """The base of functionals' definitions, interactions and kernels."""

    kind: ClassVar[str]
    name: str = ""
    #: Further names. They yield to any entry that has one of them as its own.
    aliases: Sequence[str] = ()
    summary: str = ""
    citations: Sequence[Citation] = ()

    @property
    def all_names(self) -> list[str]:
        return [self.name, *([self.aliases] if isinstance(self.aliases, str) else self.aliases)]

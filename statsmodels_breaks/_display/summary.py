"""Summaries as text, HTML and LaTeX, in which users' text stays text."""

import csv
import html
import io
import textwrap
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

from statsmodels.iolib import summary2
from statsmodels.iolib.summary import Summary
from statsmodels.iolib.table import SimpleTable

from . import latex, wording
from .notes import for_a_paper

WIDTH = 78


def in_any_code_page(text: str) -> str:
    """Drop the accent of the one author's name that has one, which many consoles cannot print."""
    return text.replace("Sansó", "Sanso")


class Heading(str):
    """The first cell of a row that, in LaTeX, heads those below it."""


class Table(SimpleTable):
    """Cells of text, each column aligned "l" or "r"."""

    def __init__(
        self, rows: Iterable[Sequence[object]], header: Sequence[str] = (), align: str = "l"
    ) -> None:
        self._header = list(header)
        self._given = [list(row) for row in rows]
        self._rows = [[" ".join(str(cell).split()) for cell in row] for row in self._given]
        self._align = align.ljust(len(self._rows[0]), "r")
        super().__init__(self._rows, headers=self._header or None)

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, (self._given, self._header, self._align)

    @property
    def cells(self) -> list[list[Any]]:
        """The rows as they were given."""
        return self._given

    @property
    def _lines(self) -> list[list[str]]:
        return [self._header, *self._rows] if self._header else self._rows

    @property
    def natural_width(self) -> int:
        """The narrowest that the text form can be."""
        return sum(self._widths) + 2 * (len(self._widths) - 1)

    @property
    def _widths(self) -> list[int]:
        return [max(map(len, column)) for column in zip(*self._lines, strict=True)]

    def as_text(self, width: int = WIDTH, **_: Any) -> str:
        """Return the table as text, its spare width shared by the right-aligned columns."""
        widths, spare = self._widths, max(width - self.natural_width, 0)
        stretched = [j for j, side in enumerate(self._align) if side == "r"]
        for rank, j in enumerate(stretched):
            widths[j] += (spare + rank) // len(stretched)
        lines = [
            "  ".join(
                cell.ljust(size) if side == "l" else cell.rjust(size)
                for cell, size, side in zip(row, widths, self._align, strict=True)
            ).rstrip()
            for row in self._lines
        ]
        if self._header:
            lines.insert(1, "-" * max(width, self.natural_width))
        return in_any_code_page("\n".join(lines))

    def as_html(self, **_: Any) -> str:
        """Return the table as HTML."""
        lines = []
        for position, row in enumerate(self._lines):
            tag = "th" if self._header and position == 0 else "td"
            cells = (
                f'<{tag} style="text-align: {"left" if side == "l" else "right"}">'
                f"{html.escape(cell)}</{tag}>"
                for cell, side in zip(row, self._align, strict=True)
            )
            lines.append(f"<tr>{''.join(cells)}</tr>")
        return "\n".join(['<table class="simpletable">', *lines, "</table>"])

    def as_latex_tabular(self, center: bool = True, *, stars: bool = False, **_: Any) -> str:
        """Return the table as LaTeX, for use with booktabs."""
        texts = [list(row) for row in self._lines]
        cells = [list(map(latex.escaped, row)) for row in texts]
        estimates = [j for j, name in enumerate(self._header) if name in ("coef", "statistic")]
        for position, given in enumerate(self._given, bool(self._header)):
            row = cells[position]
            for j, cell in enumerate(given if stars else ()):
                if isinstance(cell, wording.Probability) and (marks := wording.stars(cell.value)):
                    before = [k for k in estimates if k < j and row[k] and "$^" not in row[k]]
                    row[column := before[-1] if before else j] += f"$^{{{marks}}}$"
                    texts[position][column] += marks
            if isinstance(given[0], Heading):
                cells[position], texts[position] = row[:1], texts[position][:1]
        text = latex.tabulars(texts, cells, self._align, bool(self._header))
        return "\n".join([r"\begin{center}", text, r"\end{center}"]) if center else text

    def as_csv(self, **_: Any) -> str:
        """Return the table as comma-separated values."""
        stream = io.StringIO()
        csv.writer(stream, lineterminator="\n").writerows(self._lines)
        return in_any_code_page(stream.getvalue().rstrip("\n"))


def facts(*pairs: tuple[str, object]) -> Table:
    """Lay named values out in two columns, or in one if they are too long for that."""
    cells = [(f"{name}:", value) for name, value in pairs]
    half = (len(cells) + 1) // 2
    rows = zip_longest(cells[:half], cells[half:], fillvalue=("", ""))
    table = Table([(*left, *right) for left, right in rows], align="lrlr")
    return table if table.natural_width <= WIDTH else Table(cells, align="ll")


class Report(Summary):
    """A title, opening paragraphs, tables, and notes."""

    def __init__(
        self, title: str, lead: Sequence[str], tables: Iterable[Table | None], notes: Sequence[str]
    ) -> None:
        super().__init__()
        self._title, self._lead = title, list(lead)
        self.tables = [table for table in tables if table is not None]
        numbered = [f"[{i}] {note}" for i, note in enumerate(notes, 1)]
        self.extra_txt = "\n".join(numbered) or None
        pairs = zip([*lead, *numbered], [*lead, *notes], strict=True)
        self._for_a_paper = {str(shown): for_a_paper(text) for shown, text in pairs}

    _on_paper: Table | None = None
    _published: Sequence[str] = ()
    _method = ""

    def with_method(self, note: str, published: Sequence[str] = ()) -> "Report":
        """Add the lines on the ``published`` procedure, and for LaTeX a ``note`` on the method."""
        self._method, self._published = note, published
        return self

    def on_paper(self, table: Table) -> "Report":
        """Let one table stand for them all in LaTeX."""
        self._on_paper = table
        return self

    @property
    def _notes(self) -> list[str]:
        return self.extra_txt.split("\n") if self.extra_txt else []

    def __repr__(self) -> str:
        return self.as_text()

    def as_text(self) -> str:
        """Return the summary as text."""
        width = max(WIDTH, *(table.natural_width for table in self.tables))

        def wrapped(paragraphs: Sequence[str]) -> str:
            return "\n".join(
                textwrap.fill(text, width, subsequent_indent="    ", break_on_hyphens=False)
                for text in paragraphs
            )

        blocks = [self._title.center(width).rstrip(), *filter(None, [wrapped(self._lead)])]
        blocks += [table.as_text(width) for table in self.tables]
        blocks += filter(None, [wrapped(self._published)])
        text = f"\n{'=' * width}\n".join([*blocks, wrapped(self._notes)]).rstrip("\n")
        return in_any_code_page(text)

    def as_html(self) -> str:
        """Return the summary as HTML."""
        parts = [f"<p><strong>{html.escape(self._title)}</strong></p>"]
        parts += [f"<p>{html.escape(text)}</p>" for text in self._lead]
        parts += [table.as_html() for table in self.tables]
        parts += [f"<p>{html.escape(text)}</p>" for text in (*self._published, *self._notes)]
        return "\n".join(parts)

    def as_latex(
        self, caption: str | None = None, label: str | None = None, stars: bool = False
    ) -> str:
        """Return the summary as a LaTeX table, for use with booktabs.

        The caption is the title unless one is given. ``stars`` mark 10%, 5% and 1%.
        """
        texts = [self._for_a_paper.get(text, text) for text in self._lead + self._notes]
        texts += [self._method, *map(for_a_paper, self._published[:1]), *[latex.STARS_NOTE] * stars]
        below = latex.escaped(" ".join(filter(None, texts)))
        tables = [self._on_paper] if self._on_paper else self.tables
        return "\n".join(
            [
                r"\begin{table}[htbp]",
                r"\centering\small",
                rf"\caption{{{latex.escaped(self._title if caption is None else caption)}}}",
                *latex.label_line(label),
                *latex.row_spacing(sum(len(table.cells) for table in tables)),
                *(table.as_latex_tabular(False, stars=stars) + r"\medskip" for table in tables),
                rf"\parbox{{\linewidth}}{{\footnotesize\sloppy {below}}}",
                r"\end{table}",
            ]
        )

    def as_csv(self) -> str:
        """Return the summary as comma-separated values."""
        opening = Table([[text] for text in (self._title, *self._lead)])
        below = [*self._published, *self._notes]
        closing = [Table([[text] for text in below])] if below else []
        return "\n".join(table.as_csv() for table in (opening, *self.tables, *closing))


class EscapedSummary2(summary2.Summary):
    """statsmodels' second layout, whose HTML and LaTeX would otherwise pass names through."""

    method = ""

    def _report(self) -> Report:
        tables = []
        for frame, settings in zip(self.tables, self.settings, strict=True):
            shown = frame.map(
                lambda v, s=settings: s["float_format"] % v if isinstance(v, float) else v
            )
            shown = shown.mask(frame.isna(), "")
            header = ["", *frame.columns] if settings["header"] else []
            tables.append(Table(shown.itertuples(index=settings["index"]), header))
        return Report(self.title or "", [], tables, self.extra_txt).with_method(self.method)

    def as_html(self) -> str:
        """Return the summary as HTML."""
        return self._report().as_html()

    def as_latex(self, label: str = "") -> str:
        """Return the summary as LaTeX, for use with booktabs."""
        return self._report().as_latex(label=label)

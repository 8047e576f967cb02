"""Text for a paper: escaped, and set within its page."""

import re
import unicodedata
from collections.abc import Sequence

_GREEK = {
    letter: (str.title if letter.isupper() else str.lower)(
        unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    )
    for letter in map(
        chr,
        [
            *range(0x3B1, 0x3BF),
            0x3C0,
            0x3C1,
            *range(0x3C3, 0x3CA),
            0x393,
            0x394,
            0x398,
            0x39B,
            0x3A0,
            0x3A3,
            0x3A6,
            0x3A9,
        ],
    )
}
# The text width of a 10-point A4 article. Each size has its em and its column gap, in points.
_TEXT_WIDTH = 345.0
_SIZES = (
    ("small", 9.25, 6),
    ("footnotesize", 8.5, 4),
    ("scriptsize", 8.0, 3),
    ("scriptsize", 8.0, 2),
)
_EMS = {
    **dict.fromkeys("ilj.,:;'![]|", 0.28),
    **dict.fromkeys(" -", 0.34),
    **dict.fromkeys("frstI()_", 0.4),
    **dict.fromkeys("0123456789*/aogcez", 0.5),
    **dict.fromkeys("mwMW%<>=+&#@", 0.92),
}
_LONGEST_NAME = 12.0
_ROOMY_ROWS = 25
_ESCAPES = str.maketrans(
    {
        **{character: "\\" + character for character in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # Either would be read as an argument of the line break before it.
        "[": "{[}",
        "*": "{*}",
        # pdfLaTeX knows Latin letters alone.
        **{letter: f"$\\{name}$" for letter, name in _GREEK.items()},
    }
)
STARS_NOTE = "Stars mark p-values of at most 10% (*), 5% (**) and 1% (***)."


def escaped(text: str) -> str:
    """Keep text from being read as LaTeX."""
    return text.translate(_ESCAPES)


def row_spacing(n_rows: int) -> list[str]:
    """Return the command that sets the rows of a long table closer, to keep it on its page."""
    return [r"\renewcommand{\arraystretch}{0.8}"] if n_rows > _ROOMY_ROWS else []


def label_line(label: str | None) -> list[str]:
    """Return the command for a label, if there is one."""
    if label and not re.fullmatch(r"[\w:.+/ -]+", label):
        raise ValueError(f"A LaTeX label takes letters, digits and _:.+/-; got {label!r}.")
    return [rf"\label{{{label}}}"] if label else []


def _ems(text: str) -> float:
    return sum(_EMS.get(c, 0.78 if c.isupper() else 0.56) for c in text)


def _breakable(cell: str) -> str:
    return re.sub(r"(\\_|[.:(])(?=\w)", r"\1\\allowbreak{}", cell)


def tabulars(
    texts: Sequence[Sequence[str]], cells: Sequence[Sequence[str]], align: str, has_header: bool
) -> str:
    """Set ``cells`` within the text width: smaller, then with long text wrapped, then in parts.

    ``texts`` are the same cells as they will read. A row of one cell is a heading.
    """
    whole = [row for row in texts if len(row) == len(align)]
    natural = [max(map(_ems, column)) for column in zip(*whole, strict=True)]

    def size_for(widths: Sequence[float], sizes: Sequence[tuple[str, float, int]]) -> int | None:
        fits = (
            sum(widths) * em + 2 * gap * (len(widths) - 1) <= _TEXT_WIDTH for _, em, gap in sizes
        )
        return next((position for position, fit in enumerate(fits) if fit), None)

    widths = natural
    for longest in (30.0, 20.0, _LONGEST_NAME):
        if size_for(widths, _SIZES) is None:
            widths = [min(width, longest) for width in natural]
    parts = [list(range(len(align)))]
    if size_for(widths, _SIZES) is None:
        # Each part repeats the first column.
        parts = [[0]]
        for column in range(1, len(align)):
            if (
                len(parts[-1]) > 1
                and size_for([widths[j] for j in (*parts[-1], column)], _SIZES[:3]) is None
            ):
                parts.append([0])
            parts[-1].append(column)
    name, _, gap = _SIZES[max(size_for([widths[j] for j in part], _SIZES) or 0 for part in parts)]
    wrapped, blocks = [own < full for own, full in zip(widths, natural, strict=True)], []
    for part in parts:
        kinds = "".join(f"p{{{widths[j]:g}em}}" if wrapped[j] else align[j] for j in part)
        lines = [rf"\begin{{tabular}}{{@{{}}{kinds}@{{}}}}", r"\toprule"]
        for position, row in enumerate(cells):
            if (has_header and position == 1) or (position and len(row) < len(align)):
                lines.append(r"\midrule")
            if len(row) < len(align):
                lines.append(rf"\multicolumn{{{len(part)}}}{{@{{}}l}}{{\itshape {row[0]}}} \\")
                continue
            own = (
                rf"\parbox[t]{{\linewidth}}{{\raggedright {_breakable(row[j])}\strut}}"
                if wrapped[j]
                else row[j]
                for j in part
            )
            lines.append(" & ".join(own) + r" \\")
        blocks.append("\n".join([*lines, r"\bottomrule", r"\end{tabular}"]))
    body = "\\par\\smallskip\n".join(blocks)
    return f"{{\\{name}\\setlength{{\\tabcolsep}}{{{gap}pt}}\n{body}\\par}}"

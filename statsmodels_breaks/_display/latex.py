"""Text for a paper: escaped, and without advice about Python."""

import re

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
    }
)
_PYTHON = re.compile(
    r"\w\(\)|\breport\.\w|\b(Break[A-Z]\w+|VarianceBreakOLS|ExtendedECM|CommonTrendsTest)\b|"
    r"\b(autolag|breaks|drift|lags|maxlag|method|n_breaks|pvalue_method|reps|seasonal|shift|trend|trim)="
)
STARS_NOTE = "Stars mark p-values of at most 10% (*), 5% (**) and 1% (***)."


def escaped(text: str) -> str:
    """Keep text from being read as LaTeX."""
    return text.translate(_ESCAPES)


def without_advice(text: str) -> str:
    """Drop the sentences, or their last clauses, that name a call or an argument."""
    kept = []
    for sentence in re.split(r"(?<=\.) (?=[A-Z])", text):
        if _PYTHON.search(sentence):
            opening = re.split(r"[:;] ", sentence)[0]
            sentence = "" if _PYTHON.search(opening) or len(opening.split()) < 3 else f"{opening}."
        kept.append(sentence)
    return " ".join(filter(None, kept))


def label_line(label: str | None) -> list[str]:
    """Return the command for a label, if there is one."""
    if label and not re.fullmatch(r"[\w:.+/ -]+", label):
        raise ValueError(f"A LaTeX label takes letters, digits and _:.+/-; got {label!r}.")
    return [rf"\label{{{label}}}"] if label else []

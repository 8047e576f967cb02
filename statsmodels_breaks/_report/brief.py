"""The report on one screen: what `print` shows."""

from itertools import product
from typing import TYPE_CHECKING

from .._display import wording
from .._display.summary import WIDTH, Report, Table
from .._models.base import access
from .._models.base.dated import date_labels, regime_spans
from .._saved import Plain
from . import display
from . import verdict as names

if TYPE_CHECKING:
    from .results import CointegrationReport

_MOST_LINES = 25
_MOST_NOTES = 2


def _break_lines(res: "CointegrationReport") -> list[str]:
    relation = res.regression
    sample, dates = access.sample_of(relation), relation.break_indices + 1
    if len(dates) > 2:
        return [f"Breaks after {date_labels(sample, dates)} (given)."]
    return access.date_lines(relation, res.alpha, WIDTH)


def _relation(res: "CointegrationReport") -> Table:
    """Tabulate the coefficients, a row for each regime, with as many as fit."""
    relation = res.regression
    params, errors = relation.regime_params, relation.regime_bse.to_numpy()
    spans = regime_spans(access.sample_of(relation), (relation.break_indices + 1).tolist())
    for count, with_errors in product(range(params.shape[1], 0, -1), (True, False)):
        more = ["..."] * (count < params.shape[1])
        rows = [
            [
                span,
                *(
                    wording.number(b, 3) + f" ({wording.number(error, 3)})" * with_errors
                    for b, error in zip(values[:count], own, strict=False)
                ),
                *more,
            ]
            for span, values, own in zip(spans, params.to_numpy(), errors, strict=True)
        ]
        table = Table(
            rows, ["coef (std err)" if with_errors else "coef", *params.columns[:count], *more]
        )
        if table.natural_width <= WIDTH:
            break
    return table


def _deciding(res: "CointegrationReport", doubted: list[str]) -> Table:
    """Tabulate the tests on which the verdict turned."""
    frame, wanted = res.to_frame(), [names.CARRION_SANSO]
    if not res.pvalue > res.alpha:
        wanted.append(names.STABILITY)
    if doubted:
        own = frame.loc[[name for name in doubted if name in frame.index], "pvalue"]
        wanted = [own.idxmin()]
    # A report saved in format 1 has no joint test.
    joint = [] if display.joint_row(res) else [names.ENGLE_GRANGER, names.GREGORY_HANSEN]
    rows = display.joint_row(res) + display.rows_of(res, frame.loc[joint + wanted])
    header = ["test", "null", "p-value", f"at {100 * res.alpha:g}%"]
    return Table([[name, null, *rest] for name, null, _, *rest in rows], header, "ll")


def brief(res: "CointegrationReport", extras: Plain) -> Report:
    """Give the verdict and what it rests on, in at most 25 lines."""
    sample, found = access.sample_of(res.regression), res.verdict in names.FOUND
    reason = "" if found else f" {extras['gist']}"
    lead = [
        f"Relation: {res.regression.model.formula}, {sample.span}.",
        f"Verdict: {display.headline(res)}{reason}",
        *(_break_lines(res) + display.speed_lines(res) if found else ()),
    ]
    tables = [_relation(res)] * found + [_deciding(res, extras["doubted"])]
    # The speed says how persistent the residuals are.
    cautions = [one for one in display.cautions(res) if one.kind != "persistence"]
    grave = [one.note for one in cautions if one.needs_action]
    # One note holds the first caution with any doubts, so that neither is cut.
    if doubts := display.doubts(res, extras.get("joint")):
        grave = [" ".join([*grave[:1], *doubts]), *grave[1:]]
    mild = [one.note for one in cautions if not one.needs_action]
    notes = [*grave, *sample.gap_notes, *res.advice, *mild][:_MOST_NOTES]
    # What needs action goes last of all: before it, the other notes and then the tests.
    layouts = [(tables, notes[:count]) for count in range(len(notes), min(len(grave), 1) - 1, -1)]
    layouts += [(tables[:1], notes[:1]), (tables[-1:], notes[:1]), (tables[-1:], [])]
    for shown, kept in layouts:
        report = Report("Cointegration report (summary() has every test)", lead, shown, kept)
        if report.as_text().count("\n") < _MOST_LINES:
            break
    return report

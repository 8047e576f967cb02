"""A result that unpacks like a tuple of statsmodels, and has the fields of its result objects."""

import textwrap
from typing import Any

import pandas as pd
from statsmodels.stats.diagnostic import ResultsStore

from .._saved import Plain, Saveable

_STORE = "resstore"


class ResultTuple(Saveable, tuple[Any, ...]):
    """A tuple of test results that also carries the dates and the full results.

    Attributes
    ----------
    results : Results
        The fitted model's results, with ``summary()`` and ``plot()``. It is None where
        statsmodels itself ran the test: for the trends "n" and "ctt", and for a sample that only
        it takes.
    critical_values, coint_t, lags, nobs, icbest, resstore
        Those of these fields that the statsmodels twin has.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> money = smb.datasets.load_us_money()
    >>> stat, pvalue, crit = smb.coint_break(money.m - money.p, money[["y", "r"]])
    >>> round(stat, 2)
    -6.15
    """

    results: Any

    @classmethod
    def _of(cls, results: Any, layout: list[str], fields: dict[str, Any]) -> "ResultTuple":
        """Hold the ``fields`` that ``layout`` names as items, and all of them as attributes."""
        created = cls(fields[name] for name in layout)
        created.results, created._layout = results, layout
        vars(created).update(fields)
        return created

    _layout: list[str]

    @property
    def statistic(self) -> float:
        """The test statistic."""
        return float(self[0])

    @property
    def pvalue(self) -> float:
        """The p-value; beyond a table's ends, 0.001 or 0.999."""
        return float(self[1])

    @property
    def break_dates(self) -> pd.Index:
        """The label of the last observation before each break."""
        return pd.Index([]) if self.results is None else self.results.break_dates

    def _own_results(self) -> Any:
        if self.results is None:
            raise ValueError("statsmodels itself ran this test, so cite its function instead.")
        return self.results

    @property
    def published(self) -> Any:
        """The results of the same model under ``procedure="published"``."""
        return self._own_results().published

    def methods(self, format: str = "text") -> str:
        """Write the paragraph on the method: as "text", as "latex", or its "bibtex"."""
        return str(self._own_results().methods(format))

    def __repr__(self) -> str:
        note = textwrap.fill(vars(self).get("note", ""), 78)
        return "\n".join(filter(None, [tuple.__repr__(self), note]))

    def _to_plain(self) -> Plain:
        fields = {
            k: v for k, v in vars(self).items() if k not in ("results", "_layout", "_made_by")
        }
        if fields.get(_STORE) is not None:
            # Its regressions are statsmodels' objects, whose pickles do not last.
            stored = vars(fields[_STORE]).items()
            fields[_STORE] = {k: v for k, v in stored if k not in ("resols", "autolag_results")}
        return {"results": self.results, "layout": self._layout, "fields": fields}

    @classmethod
    def _from_plain(cls, plain: Plain) -> "ResultTuple":
        fields = dict(plain["fields"])
        if fields.get(_STORE) is not None:
            fields[_STORE] = store_of(**fields[_STORE])
        return cls._of(plain["results"], plain["layout"], fields)


def store_of(**values: Any) -> ResultsStore:
    """Return statsmodels' container for ``store=True``."""
    store = ResultsStore()
    vars(store).update({"_str": "Test results", **values})
    return store


def result_tuple(results: Any, layout: list[str], fields: dict[str, Any]) -> ResultTuple:
    """Return the ``fields`` of a test, of which ``layout`` names those that unpack."""
    return ResultTuple._of(results, layout, fields)

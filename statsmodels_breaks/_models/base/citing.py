"""What lets a result be reproduced and cited: its account, and its published counterpart."""

from functools import cached_property
from typing import Any

from ..._display import published
from ..._display.account import Account, Step
from ..._display.summary import Report
from ..._input import options
from ..._saved import Saveable


class Citable(Saveable):
    """A result that can say what it did."""

    def _steps(self) -> list[Step]:
        raise NotImplementedError

    @property
    def _account(self) -> Account:
        return Account(self._steps(), self._made_by)

    def methods(self, format: str = "text") -> str:
        """Write the paragraph on the method, for a paper.

        Parameters
        ----------
        format : {"text", "latex", "bibtex"}, default "text"
            The paragraph followed by its references; the paragraph as LaTeX; or the BibTeX
            entries that it cites, with that of the package.

        Returns
        -------
        str
            What this fit did: its terms, lags and variance, the source of its p-value with the
            draws and seed, the package's version, and which steps are the package's own.
        """
        return self._account.write(format)


class Comparable(Citable):
    """A result that has a counterpart under the published procedure."""

    @property
    def _is_published(self) -> bool:
        raise NotImplementedError

    def _fit_published(self) -> Any:
        raise NotImplementedError

    def _beside(self, other: Any) -> list[str]:
        """Return the summary's lines on the published fit ``other``."""
        raise NotImplementedError

    @property
    def procedure(self) -> str:
        """The procedure of this fit: "default" or "published"."""
        return "published" if self._is_published else "default"

    @cached_property
    def published(self) -> Any:
        """The same model's fit under ``procedure="published"``, made when first asked for.

        It reports the same statistic or estimator, but takes none of this fit's lags, kernel or
        draws. A published fit gives itself.
        """
        if self._is_published:
            return self
        # This fit has given the warnings about the data.
        with options.warnings_withheld():
            return self._fit_published()

    def _published_lines(self) -> list[str]:
        if self._is_published:
            return []
        try:
            return self._beside(self.published)
        except ValueError as error:
            return published.unavailable(str(error))

    def _with_method(self, report: Report) -> Report:
        return report.with_method(self._account.note, self._published_lines())

"""What every estimator's results have: coefficients, and inference on them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from patsy import DesignInfo, PatsyError
from scipy import stats
from statsmodels.stats.contrast import ContrastResults

from ..._core.arrays import Floats
from ..._display import wording
from ..._display.summary import Table
from ..._input import options
from ..._saved import Plain
from .results import BaseResults


def distinct(names: Iterable[str]) -> list[str]:
    """Add a suffix to repeated names, as when a regressor is itself called "trend"."""
    seen: list[str] = []
    for name in names:
        numbered = (f"{name}.{copy}" if copy else name for copy in range(len(seen) + 1))
        seen.append(next(option for option in numbered if option not in seen))
    return seen


def estimate_state(
    names: Iterable[str],
    params: Floats,
    parts: Floats,
    dof: Iterable[float],
    resid: Floats,
    start: int,
) -> Plain:
    """Pack an estimate. Its covariance is the sum of ``parts``, each with its own ``dof``."""
    return {
        "names": distinct(names),
        "params": params,
        "covariance_parts": parts,
        "dof": [float(value) for value in dof],
        "resid": resid,
        "start": start,
    }


class EstimatorResults(BaseResults):
    """Coefficients with t, or normal, inference."""

    @property
    def _estimate(self) -> Plain:
        return dict(self._state["estimate"])

    @property
    def _covariance(self) -> Floats:
        return self._estimate["covariance_parts"].sum(axis=0)

    @property
    def _response(self) -> Floats:
        """The dependent variable of the regression, for every observation."""
        return self._sample.endog[:, 0]

    def _named(self, values: Floats) -> Any:
        if not self._sample.is_pandas:
            return np.array(values)
        return pd.Series(np.array(values), self.param_names)

    def _params(self) -> Any:
        return self._named(self._estimate["params"])

    def _dof(self, contrasts: Floats | None = None) -> Floats:
        """Return Satterthwaite's degrees of freedom of each contrast, or each coefficient."""
        parts, dof = self._estimate["covariance_parts"], np.array(self._estimate["dof"])
        contrasts = np.eye(parts.shape[-1]) if contrasts is None else contrasts
        if len(dof) == 1 or not self.use_t:
            return np.full(len(contrasts), dof[0])
        variances = np.einsum("ci,rij,cj->cr", contrasts, parts, contrasts)
        return 1 / ((variances / variances.sum(axis=1, keepdims=True)) ** 2 / dof).sum(axis=1)

    @property
    def use_t(self) -> bool:
        """Whether inference uses Student's t rather than the normal distribution."""
        return bool(np.isfinite(self._estimate["dof"]).all())

    @property
    def param_names(self) -> list[str]:
        """The names of `params`, which `t_test` and `wald_test` understand."""
        return list(self._estimate["names"])

    @property
    def bse(self) -> Any:
        """The standard errors."""
        return self._named(np.sqrt(np.diag(self._covariance)))

    @property
    def tvalues(self) -> Any:
        """The coefficients over their standard errors."""
        return self._named(self._estimate["params"] / np.asarray(self.bse))

    @property
    def pvalues(self) -> Any:
        """The two-sided p-values of `tvalues`."""
        return self._named(2 * stats.t.sf(np.abs(np.asarray(self.tvalues)), self._dof()))

    @property
    def resid(self) -> Any:
        """The residuals, on the observations that the regression uses."""
        return self._sample.labelled(self._estimate["resid"], self._estimate["start"])

    @property
    def fittedvalues(self) -> Any:
        """The dependent variable less `resid`."""
        resid, start = self._estimate["resid"], self._estimate["start"]
        return self._sample.labelled(self._response[start : start + len(resid)] - resid, start)

    @property
    def ssr(self) -> float:
        """The sum of squared residuals."""
        return float(self._estimate["resid"] @ self._estimate["resid"])

    def cov_params(self) -> Any:
        """Return the covariance matrix of the coefficients.

        Returns
        -------
        DataFrame or ndarray
            A row and a column for each coefficient.
        """
        if not self._sample.is_pandas:
            return self._covariance
        return pd.DataFrame(self._covariance, self.param_names, self.param_names)

    def conf_int(self, alpha: float = 0.05) -> Any:
        """Return confidence intervals for the coefficients.

        Parameters
        ----------
        alpha : float, default 0.05
            One less the confidence level.

        Returns
        -------
        DataFrame or ndarray
            A row for each coefficient, with the lower and the upper limit.
        """
        quantile = stats.t.isf(options.fraction("alpha", alpha) / 2, self._dof())
        reach = np.outer(quantile * np.asarray(self.bse), [-1, 1])
        limits = self._estimate["params"][:, None] + reach
        return pd.DataFrame(limits, self.param_names) if self._sample.is_pandas else limits

    def _restrictions(self, r_matrix: Any) -> tuple[Floats, Floats, Floats]:
        """Return the contrasts, their values, and how far those lie from the hypothesis."""
        try:
            parsed = DesignInfo(self.param_names).linear_constraint(r_matrix)
        except (PatsyError, ValueError) as error:
            raise ValueError(
                f"The hypothesis cannot be read. The coefficients are {self.param_names}. {error}"
            ) from error
        effect = parsed.coefs @ self._estimate["params"]
        return parsed.coefs, effect, effect - parsed.constants[:, 0]

    def t_test(self, r_matrix: Any) -> ContrastResults:
        """Test linear hypotheses one at a time.

        Parameters
        ----------
        r_matrix : str, array_like or tuple
            As in statsmodels: text such as ``"y = 1"`` in the names of `params`, a
            matrix R for ``R b = 0``, or a pair (R, q).

        Returns
        -------
        statsmodels.stats.contrast.ContrastResults
            The estimates, standard errors and p-values.
        """
        contrasts, effect, gap = self._restrictions(r_matrix)
        errors = np.sqrt(np.einsum("ci,ij,cj->c", contrasts, self._covariance, contrasts))
        if not self.use_t:
            return ContrastResults(
                effect=effect, statistic=gap / errors, sd=errors, distribution="norm"
            )
        dof = self._dof(contrasts)
        shared = float(dof[0]) if (dof == dof[0]).all() else dof
        return ContrastResults(effect=effect, t=gap / errors, sd=errors, df_denom=shared)

    def wald_test(
        self, r_matrix: Any, use_f: bool | None = None, scalar: bool = True
    ) -> ContrastResults:
        """Test linear hypotheses jointly.

        Parameters
        ----------
        r_matrix : str, array_like or tuple
            As for `t_test`.
        use_f : bool, optional
            Whether to use the F rather than the chi-square distribution. The default
            is `use_t`.
        scalar : bool, default True
            Accepted as in statsmodels. The statistic is always a scalar.

        Returns
        -------
        statsmodels.stats.contrast.ContrastResults
            The statistic and its p-value.

        Raises
        ------
        ValueError
            If some of the hypotheses follow from the others.
        """
        contrasts, _, gap = self._restrictions(r_matrix)
        covariance = contrasts @ self._covariance @ contrasts.T
        errors = np.sqrt(np.diag(covariance))
        correlation, count = covariance / np.outer(errors, errors), len(gap)
        if np.linalg.eigvalsh(correlation)[0] < 1e-13:
            raise ValueError("The hypotheses are linearly dependent. Drop the redundant ones.")
        wald = float(gap / errors @ np.linalg.solve(correlation, gap / errors))
        if self.use_t if use_f is None else use_f:
            dof = min(float(self._dof(contrasts).min()), 1e9)
            return ContrastResults(F=wald / count, df_denom=dof, df_num=count)
        return ContrastResults(
            statistic=wald, df_denom=count, distribution="chi2", dist_args=(count,)
        )

    def _coefficient_table(self, alpha: float) -> Table:
        letter = "t" if self.use_t else "z"
        header = [
            "",
            "coef",
            "std err",
            letter,
            f"P>|{letter}|",
            f"[{alpha / 2:g}",
            f"{1 - alpha / 2:g}]",
        ]
        values = np.column_stack(
            [self._params(), self.bse, self.tvalues, self.pvalues, self.conf_int(alpha)]
        )
        rows = [
            [
                name,
                *map(wording.number, row[:2]),
                f"{row[2]:.3f}",
                f"{row[3]:.3f}",
                *map(wording.number, row[4:]),
            ]
            for name, row in zip(self.param_names, values, strict=True)
        ]
        return Table(rows, header)

"""Summaries and plots: the error-correction tests."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from statsmodels.iolib.summary import Summary

from ..._display import wording
from ..._display.summary import facts

if TYPE_CHECKING:
    from .results import ExtendedECMResults


FORMS = ("plain", "extended")


def summary(res: "ExtendedECMResults", alpha: float, xname: Sequence[str] | None) -> Summary:
    """Summarise both tests, the serial-correlation check and the estimates."""
    sample, settings = res._sample, res.model._settings
    slopes = zip(res._state.vector, sample.exog_names, strict=True)
    error = "".join(f" {'-' if b >= 0 else '+'} {abs(b):.4g} {name}" for b, name in slopes)
    origin = "estimated by OLS" if settings["vector"] is None else "given"
    lead = [*res._lead, f"ec = {sample.endog_names[0]}{error} ({origin})."]
    lead += wording.fixed_terms(settings["seasonal"], sample.covariate_names)
    described = facts(
        ("Sample", sample.span),
        ("Observations used", res.nobs),
        ("Terms", wording.TRENDS[settings["trend"]]),
        ("Lags (p, q)", res.lags),
        ("P-values", wording.source(res._outcome)),
        ("Speed of adjustment", wording.number(res.speed_of_adjustment)),
        (
            "Half-life of adjustment",
            f"{res.half_life:.2f} periods" if res.half_life < np.inf else "infinite",
        ),
        ("Serial correlation, p-value", wording.probability(res.serial_correlation_pvalue)),
    )
    notes = [
        *filter(None, [res._serial_problem()]),
        f"The coefficients are those of the {FORMS[settings['extended']]} regression, and "
        "ec.L1 has the test's p-value. The speed of adjustment, half-life and Breusch-Godfrey "
        "serial-correlation check come from the plain one.",
        "The extended test allows for trend breaks that the series share, not for a break in "
        "the relation. The plain test allows for neither in general.",
    ]
    upper = np.asarray(res.conf_int(alpha))[res.param_names.index("ec.L1"), 1]
    notes += res._disagreement(bool(upper >= 0), alpha)
    tables = [
        described,
        wording.outcome_table(res._state.outcomes),
        res._coefficient_table(alpha, xname),
    ]
    return res._summary("Error-correction test", lead, tables, notes + res._covariance_notes)


def plot(res: "ExtendedECMResults", fig: Any) -> Any:
    """Plot the equilibrium error, and the changes in y with their fitted values."""
    canvas = res._canvas(2, fig)
    canvas.series(0, np.asarray(res.equilibrium_error), "error")
    canvas.series(1, res._response, "data")
    canvas.by_regime(1, np.asarray(res.fittedvalues), [], "fitted", res._estimate.start)
    canvas.zero(1)
    return canvas.finish(["Equilibrium error", f"Change in {res._sample.endog_names[0]}"])

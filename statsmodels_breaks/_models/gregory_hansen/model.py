"""Options and fit: the test of no cointegration against cointegration with breaks."""

from typing import Any

from ..._core.adf import AUTOLAG_RULES, DEFAULT_LONG_RUN, LagRule, default_maxlag
from ..._core.longrun import LongRun
from ..._inference.gregory_hansen import GregoryHansenCase
from ..._inference.maki import MakiCase
from ..._inference.replication import Replication
from ..._inference.shortening import Fixed
from ..._input import options
from ..._input.sample import read_sample
from ..base.model import single_endog
from ..base.relation import RelationModel, relation_settings
from .display import METHODS
from .results import BreakCointegrationResults, GregoryHansenFit

_SEARCHES = ("auto", "exhaustive", "sequential")


class BreakCointegrationTest(RelationModel):
    """Test no cointegration against cointegration with breaks (Gregory and Hansen).

    Without regressors it is a unit-root test with breaks.

    Parameters
    ----------
    endog : array_like
        The dependent variable.
    exog : array_like, optional
        The integrated regressors, without a constant.
    trend : {"c", "ct"}, default "c"
        A constant, or a constant and a linear trend.
    shift : {"level", "trend", "level-trend", "regime"}, default "level"
        What changes at a break: the intercept, the trend's slope (the line stays
        joined), both, or every coefficient.
    breaks : label or list of labels, optional
        Known dates, each the last observation of the old regime. Nothing is searched.
    n_breaks : int, default 1
        How many breaks to search for. 0 is the Engle-Granger test, 2 Hatemi-J's, and 3 to 5 Maki's.
    search : {"auto", "exhaustive", "sequential"}, default "auto"
        Whether to try every set of dates, or to add one break at a time, as Maki (2012) does, for
        as long as ``trim`` leaves room. "auto" is exhaustive for one and two breaks.
    trim : float, default 0.15
        The least share of the sample in a regime.
    seasonal : int, optional
        The period of seasonal dummies, such as 4.
    covariates : array_like, optional
        Stationary regressors and dummies, whose coefficients never shift. The null
        distribution is simulated on these very values.
    missing : {"raise", "drop"}, default "raise"
        What to do with NaN inside the sample. NaN rows at either end are trimmed.

    Raises
    ------
    ValueError
        If the data or the options cannot be used. The message names the cause.

    Notes
    -----
    A rejection is no evidence of a break, since the alternative includes cointegration
    without one, and the date that minimises the statistic is a poor estimate. Use the
    results' ``regression`` for both questions.

    References
    ----------
    Gregory, A. W. and B. E. Hansen (1996). Residual-based tests for cointegration in
    models with regime shifts. *Journal of Econometrics* 70, 99-126.

    Maki, D. (2012). Tests for cointegration allowing for an unknown number of breaks.
    *Economic Modelling* 29, 2011-2015.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> money = smb.datasets.load_us_money().loc["1901":"1985"]
    >>> model = smb.BreakCointegrationTest.from_formula("I(m - p) ~ y + r", money)
    >>> round(model.fit(maxlag=6, autolag="gts").statistic, 2)
    -5.73
    """

    def __init__(
        self,
        endog: Any,
        exog: Any = None,
        *,
        trend: str = "c",
        shift: str = "level",
        breaks: Any = None,
        n_breaks: int = 1,
        search: str = "auto",
        trim: float = 0.15,
        seasonal: int | None = None,
        covariates: Any = None,
        missing: str = "raise",
    ) -> None:
        sample = read_sample(endog, exog, covariates, missing)
        single_endog(sample, "BreakCointegrationTest")
        search, sequential = options.choice("search", search, _SEARCHES), False
        if breaks is None:
            n_breaks = options.whole_number("n_breaks", n_breaks, 0, options.MAX_BREAKS)
            sequential = n_breaks > (0 if search == "sequential" else 2)
            if sequential and search == "exhaustive":
                raise ValueError(
                    f"The exhaustive search takes at most two breaks; got n_breaks={n_breaks}. "
                    "Leave out search=."
                )
            if n_breaks == 2 and not sequential and sample.nobs > options.MAX_NOBS_TWO_BREAK_TEST:
                raise ValueError(
                    f"The search for two breaks is limited to {options.MAX_NOBS_TWO_BREAK_TEST:,} "
                    f"observations, and there are {sample.nobs:,}. Give the dates with breaks=, "
                    "use search='sequential', or sample the series less often."
                )
        settings = relation_settings(sample, trend, shift, breaks, n_breaks, trim, seasonal)
        super().__init__(sample, settings | ({"sequential": True} if sequential else {}))
        if sequential and not len(self._case(LagRule(0, None), DEFAULT_LONG_RUN).candidates()):
            raise ValueError(f"trim={trim:g} leaves no date to try. Lower it.")

    def fit(
        self,
        method: str = "adf",
        maxlag: int | None = None,
        autolag: str | None = "auto",
        kernel: str = "quadratic-spectral",
        bandwidth: float | str = "andrews",
        prewhiten: bool = True,
        pvalue_method: str = "auto",
        *,
        reps: int | None = None,
        rng: options.Seed = 0,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> "BreakCointegrationResults":
        """Run the test.

        Parameters
        ----------
        method : {"adf", "zt", "za"}, default "adf"
            The statistic that the results report. The other two are computed when
            ``summary`` or ``all_statistics`` asks for them.
        maxlag : int, optional
            The most lags in the ADF regression; by default ``floor(6 (T/100)^(1/4))``.
        autolag : {"auto", "bic", "aic", "t-stat", "gts", "maic", None}, default "auto"
            How the lags are chosen at each date: as in ``adfuller``, or by the paper's
            general-to-specific rule, "gts". "maic" is Ng and Perron's (2001), which holds up
            best under negative moving-average errors. "auto" is "bic", and "maic" where a
            rejection rests on those. None uses ``maxlag`` lags.
        kernel : str, default "quadratic-spectral"
            Any kernel of ``arch.covariance``, for Zt and Za.
        bandwidth : float or {"andrews", "newey-west", "kurozumi"}, default "andrews"
            As in arch.
        prewhiten : bool, default True
            Whether to prewhiten the long-run variance by an AR(1).
        pvalue_method : {"auto", "table", "asymptotic", "simulate", "bootstrap"}, default "auto"
            "table" takes a finite-sample table if one covers this very case, and otherwise
            simulates. "auto" does so too, unless it finds changing variance or dominant
            observations in the data; then it takes the wild bootstrap.
        reps : int, optional
            Number of draws, if any are made: by default from 199 to 4,999, by their cost.
        rng : int or Generator, default 0
            The seed.
        n_jobs : int, default 1
            Number of workers. It does not change the answer.
        progress : bool, optional
            Whether to show a progress bar. By default only long runs do, on a terminal.

        Returns
        -------
        BreakCointegrationResults
            The test.

        Warns
        -----
        InferenceWarning
            If an outlier or a flat stretch drives the fit, or a rejection rests on negative
            moving-average errors that the lags do not allow for.
        """
        results = self._unfitted(
            method,
            maxlag,
            autolag,
            kernel,
            bandwidth,
            prewhiten,
            pvalue_method,
            options.replication(reps, 0, rng, n_jobs, progress),
        )
        results._test(results.method)
        self._warn_of_the_data(results._state.pvalue_method)
        results._check_rejection()
        return results

    def _unfitted(
        self,
        method: str,
        maxlag: int | None,
        autolag: str | None,
        kernel: str,
        bandwidth: float | str,
        prewhiten: bool,
        pvalue_method: str,
        replication: Replication,
    ) -> "BreakCointegrationResults":
        """Check the options, and return results in which nothing is computed yet."""
        nobs, spec = self._sample.nobs, self._spec
        method = options.choice("method", method, METHODS)
        pvalue_method = options.pvalue_method(pvalue_method)
        if autolag is not None:
            autolag = options.choice("autolag", autolag, AUTOLAG_RULES, ", or None")
        maxlag = options.optional_lags("maxlag", maxlag)
        if maxlag is None:
            maxlag = default_maxlag(nobs, self._static.n_params(spec.n_breaks))
        self._sample.require(2 * maxlag + 4, f"maxlag={maxlag}", "a smaller maxlag")
        rule = LagRule(maxlag, "bic" if autolag == "auto" else autolag)
        long_run = options.long_run(kernel, bandwidth, prewhiten, nobs)
        state = GregoryHansenFit(method, rule, long_run, pvalue_method, replication)
        state.automatic = autolag == "auto"
        state.cautions = self._data_cautions
        return BreakCointegrationResults(self, state)

    def _case(self, rule: LagRule, long_run: LongRun) -> GregoryHansenCase:
        spec = self._spec
        dates = tuple(spec.dates) if spec.dates else None
        fixed = Fixed(self._static.fixed[0])
        kind = MakiCase if self._settings.get("sequential") else GregoryHansenCase
        return kind(
            spec.design, self._sample.nobs, spec.n_breaks, spec.trim, dates, rule, long_run, fixed
        )

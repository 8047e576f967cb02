"""Each way in for data, reduced to a few numbers."""

import warnings

import numpy as np

import statsmodels_breaks as smb


def _fit(model):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", smb.SerialCorrelationWarning)
        return (
            model.fit(reps=19)
            if isinstance(model, smb.BreakKPSS | smb.BreakECM | smb.BreakJohansenTest)
            else model.fit()
        )


MODELS = [
    smb.BreakCointegrationTest,
    smb.BreakKPSS,
    smb.BreakRegression,
    smb.ExtendedECM,
    smb.BreakECM,
    smb.VarianceBreakOLS,
]
SYSTEMS = [smb.CommonTrendsTest, smb.BreakJohansenTest]


def from_columns(model, data, **options):
    if model in SYSTEMS:
        return _fit(model(data, **options))
    return _fit(model(data.iloc[:, 0], data.iloc[:, 1:], **options))


def from_formula(model, data, **options):
    formula = "y + a + b ~ 1" if model in SYSTEMS else "y ~ a + b"
    return _fit(model.from_formula(formula, data, **options))


def from_arrays(model, y, x):
    return _fit(model(y, x))


def numbers(res):
    """Return figures that the data's units and origin should not change."""
    if hasattr(res, "statistic"):
        figures = [res.statistic, res.pvalue]
    else:
        figures = np.asarray(res.tvalues)[1:]
    return np.r_[figures, getattr(res, "break_indices", [])]


EVERY_MODEL = [*MODELS, *SYSTEMS]
ROUTES = [from_columns, from_formula]

"""Every model and function, on a frame with the columns y, a and b, or others in their place."""

import warnings

import statsmodels_breaks as smb


def _equation(model, **fit):
    return lambda d, **options: model(d.iloc[:, 0], d.iloc[:, 1:], **options).fit(**fit)


def _system(model, **fit):
    return lambda d, **options: model(d, **options).fit(**fit)


def _report(data, **options):
    y, *others = (name if isinstance(name, str) else f"Q({name!r})" for name in data.columns)
    return smb.cointegration_report(f"{y} ~ {' + '.join(others)}", data, reps=99, **options)


def _monitor(data, **options):
    model = smb.CointegrationMonitor(data.iloc[:, 0], data.iloc[:, 1:], horizon=20, **options)
    return model.fit(reps=79)


EQUATIONS = {
    "gregory-hansen": _equation(smb.BreakCointegrationTest, reps=19),
    "kpss": _equation(smb.BreakKPSS, reps=19),
    "regression": _equation(smb.BreakRegression),
    "fmols": _equation(smb.BreakRegression, method="fmols"),
    "ecm": _equation(smb.BreakECM, reps=19),
    "extended ecm": _equation(smb.ExtendedECM, reps=19),
    "variance": _equation(smb.VarianceBreakOLS),
    "monitor": _monitor,
    "coint": lambda d, **options: (
        smb.coint_break(d.iloc[:, 0], d.iloc[:, 1:], reps=19, **options).results
    ),
    "report": _report,
}
SYSTEMS = {
    "common trends": _system(smb.CommonTrendsTest, reps=19),
    "johansen": _system(smb.BreakJohansenTest, reps=19),
    "causality": _system(smb.BreakCausalityTest, reps=19),
}
SERIES = {
    "lm": lambda d: smb.BreakLMTest(d.iloc[:, 0]).fit(reps=19),
    "adfuller": lambda d: smb.adfuller_break(d.iloc[:, 0], reps=19).results,
    "kpss twin": lambda d: smb.kpss_break(d.iloc[:, 0], reps=19).results,
    "table": lambda d: smb.unit_root_table(d.iloc[:, :1], reps=19),
}
SEVERAL = EQUATIONS | SYSTEMS
EVERY_WAY = SEVERAL | SERIES


def warned(call, *args, **keywords):
    """Return what a call gives, and the texts of its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = call(*args, **keywords)
    return found, [str(warning.message) for warning in caught]


def flat(summary):
    return " ".join(str(summary).split())

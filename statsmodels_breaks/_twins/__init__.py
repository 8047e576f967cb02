"""The functions that stand in for statsmodels' ``coint``, ``adfuller`` and ``kpss``."""

"""The tests of stationarity, cointegration and common trends as null hypotheses."""

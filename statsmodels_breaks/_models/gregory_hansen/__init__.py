"""The test of no cointegration against cointegration with breaks."""

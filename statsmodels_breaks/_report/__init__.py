"""The cointegration report."""

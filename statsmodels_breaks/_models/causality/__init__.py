"""Granger causality, whatever the order of integration."""

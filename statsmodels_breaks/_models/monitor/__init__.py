"""Monitoring a relation as new observations arrive."""

"""The unit-root table with which an applied paper begins."""

"""The one path by which data, labels, formulas and options come in and are checked."""

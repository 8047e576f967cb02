"""Numerical routines: arrays in, arrays out, no pandas."""

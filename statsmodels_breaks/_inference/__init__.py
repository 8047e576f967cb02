"""Null distributions and confidence sets."""

"""Seeded, resumable generators of the stored tables."""

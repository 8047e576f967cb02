"""Studies of speed, size, power and coverage. Run one with `python -m benchmarks.NAME`."""

"""The size of every test's default p-value, over options drawn at random."""

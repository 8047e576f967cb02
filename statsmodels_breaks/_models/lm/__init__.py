"""The unit-root test that allows the breaks under its null."""

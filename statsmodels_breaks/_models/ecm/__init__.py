"""The error-correction tests."""

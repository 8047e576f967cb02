"""The plain and the extended error-correction tests."""

"""The long-run relation by regime."""

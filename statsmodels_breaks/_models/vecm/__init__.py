"""The vector error-correction model with breaks."""

"""Error correction on a relation with breaks."""

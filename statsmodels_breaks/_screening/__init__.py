"""The steps of `screen_pairs`."""

"""Standard errors and half-lives, from draws that repeat the fit."""

"""A cointegrating vector under a break in the covariance of the errors."""

"""Limits on input, set well above what real plants bring. docs/limits.md explains them."""

MAX_TIME = 10**9
MAX_WEIGHT = 10**6
MAX_OPERATIONS = 1_000_000
MAX_MACHINES = 10_000

# Both count in a problem's smallest step, and keep every sum within 64 bits.
MAX_HORIZON = 10**14
MAX_MEASURE = 2**60

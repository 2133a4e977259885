"""Limits on input, set well above what real plants bring. docs/limits.md explains them."""

MAX_TIME = 10**9
MAX_WEIGHT = 10**6
MAX_OPERATIONS = 1_000_000
MAX_MACHINES = 10_000

# Both count in a problem's smallest step, and keep every sum within 64 bits.
MAX_HORIZON = 10**14
MAX_MEASURE = 2**60

MEGABYTE = 2**20
MAX_FILE_BYTES = 256 * MEGABYTE
MAX_YAML_BYTES = 32 * MEGABYTE
MAX_UNPACKED_BYTES = 256 * MEGABYTE
MAX_NESTING = 32
MAX_ALIASED_VALUES = 1_000_000
MAX_ROWS = 1_048_576
MAX_CELLS = 20_000_000
MAX_FAULTS = 200

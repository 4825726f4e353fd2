"""The largest input that Lotline takes on. Anything larger is refused before the memory is spent."""

MAX_BYTES = 500_000_000
MAX_CELLS = 6_500_000
MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384
"""Of a sheet in Excel."""
MAX_PRODUCTS = 2_000
MAX_PERIODS = 1_000
MAX_LINES = 100
MAX_PAIRS = 20_000_000
"""Changeover pairs, over all the lines that have matrices of their own."""
MAX_NUMBER = 1e12
MAX_FINDINGS = 1_000

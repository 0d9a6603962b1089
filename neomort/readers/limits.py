"""How much is read. docs/own-data.md states each of these."""

MOST_UPLOAD_BYTES = 200 * 10**6
MOST_UNPACKED_BYTES = 16 * 10**9  # of an upload; two years of NCHS records unpack to 11 GB
MOST_WHOLE_BYTES = 500 * 10**6  # of a file that cannot be streamed: Excel and R
MOST_SHEET_CELLS = 20_000_000
MOST_FILES = 100
MOST_COLUMNS = 5000
MOST_FACTORS = 16
MOST_CELLS = 5_000_000  # strata × ages
MOST_INTERVALS = 5000
LONGEST_LABEL = 200
OLDEST_YEARS = 150

"""How much is read. docs/own-data.md states each of these."""

MAX_UPLOAD_BYTES = 200 * 10**6
MAX_UNPACKED_BYTES = 16 * 10**9  # of an upload; two years of NCHS records unpack to 11 GB
MAX_WHOLE_BYTES = 500 * 10**6  # of a file that cannot be streamed: Excel and R
MAX_SHEET_CELLS = 20_000_000
MAX_FILES = 100
MAX_COLUMNS = 5000
MAX_FACTORS = 16
MAX_CELLS = 5_000_000  # strata × ages
MAX_INTERVALS = 5000
MAX_LABEL_LENGTH = 200
MAX_AGE_YEARS = 150

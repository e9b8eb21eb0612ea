"""How much a file may hold. Each limit is far above real use, and bounds time and memory."""

from propwatch.errors import PropwatchError

MB = 1_000_000

FILE_BYTES = 2000 * MB
JSON_BYTES = 250 * MB
WORKBOOK_BYTES = 500 * MB
"""Unpacked."""
MAINTENANCE_BYTES = 20 * MB
PROFILE_BYTES = 1 * MB
ROWS = 40_000_000
COLUMNS = 2000
CELLS_IN_MEMORY = 30_000_000
"""Of a sheet or a JSON table, which are read whole."""
PARQUET_CELLS = 400_000_000
"""In the columns that are read."""
CELL_CHARACTERS = 32_767
"""As in Excel."""
FORM_BYTES = 5 * MB
"""Of a text that is a form or has a day to a column, and of an e-mail's body."""
FORM_CELLS = 400_000
"""In all the forms of a file. A text's lines and words count too."""
FORM_LABELS = 20_000
"""Different ones, alone or with their sections and units, in all the forms of a file."""
FORM_BLOCKS = 500
"""Of a sheet with a day to a column; and forms that are too unlike to make one table."""
FORM_LINE_CHARACTERS, FORM_LINE_WORDS = 1000, 80
"""A longer line of a form is taken for prose."""
MAIL_BYTES = 50 * MB
MAIL_LINES = 1_000_000
MAIL_PARTS = 100
MAIL_DEPTH = 5
"""Of messages that are attached to messages."""
SHIPS = 2000
NESTING = 20
ROWS_ABOVE_HEADINGS = 100
REJECTED_ROWS_LISTED = 1000

_PACKING_RATIO = 200
_ALWAYS_UNPACKED_BYTES = 50 * MB


def unpacked_bytes(packed_bytes: int, most_bytes: int) -> int:
    """The most that a compressed file may expand to. Real tables compress to about a tenth."""
    return min(most_bytes, max(_ALWAYS_UNPACKED_BYTES, _PACKING_RATIO * packed_bytes))


def check(name: str, count: int, limit: int, what: str) -> None:
    """Refuse a file that has more of something than its limit."""
    if count > limit:
        raise exceeded(name, limit, what)


def exceeded(name: str, limit: int, what: str) -> PropwatchError:
    return PropwatchError(
        f"{name}: over the limit of {limit:,} {what}. If this is the right file, "
        "split it or take out what is not needed."
    )

"""Limits on what the reader takes. They are well above real use, and keep its time and memory bounded."""

MB = 2**20

FILE_BYTES = 8192 * MB
"""A file, and all that it expands to."""
EXPANSION = 200
"""How many times its own size a compressed file may expand to, once past `FREE_EXPANSION_BYTES`."""
FREE_EXPANSION_BYTES = 64 * MB
NESTING = 3
"""Archives inside one another."""
MEMBERS = 100_000
IN_MEMORY_BYTES = 256 * MB
"""What must be held whole: an expanded workbook, or a ZIP or Parquet file inside an archive."""
DOCUMENT_BYTES = 64 * MB
"""A file in a layout that is not a table, such as XML or JSON."""
DOCUMENT_DEPTH = 50
SHEET_CELLS = 16_000_000
COLUMNS = 1000
CELL_CHARACTERS = 10_000
LINE_BYTES = MB
TITLE_ROWS = 100
PROBLEMS = 200

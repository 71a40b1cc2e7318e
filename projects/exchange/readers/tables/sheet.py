from msgspec import Struct

Place = tuple[int, int]  # the row's number from 1, and the column's from 0


class Sheet(Struct):
    name: str  # "" for text
    rows: list[list[str]]  # with the empty ones, so that row numbers are the spreadsheet's
    is_hidden: bool = False
    hidden_rows: set[int] = set()
    hidden_columns: set[int] = set()
    levels: dict[int, int] = {}  # of grouped rows
    units: dict[int, dict[int, str]] = {}  # by column and row, the words that a number format puts after the number
    merged: set[Place] = set()  # cells that repeat the one above, since they are merged with it
    formulas: set[Place] = set()  # cells whose value the file lacks
    unclosed: set[int] = set()  # rows of text that open a quotation mark and never close it

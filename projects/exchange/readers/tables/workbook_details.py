"""What calamine leaves out of an XLSX file: formats, errors, formulas with no value, and hidden or grouped rows."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring, iterparse
from openpyxl.utils import coordinate_to_tuple

from projects.exchange import limits
from projects.exchange.readers.tables.sheet import Place, Sheet

_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}  # built in, and so not spelt out
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')


class Style(NamedTuple):
    indent: int = 0
    unit: str = ""
    is_percent: bool = False


def add_details(data: bytes, sheets: list[Sheet]) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        book = fromstring(archive.read("xl/workbook.xml"))
        relations = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {each.get("Id"): each.get("Target", "") for each in relations}
        paths = {
            entry.get("name"): posixpath.join("/xl", targets[value])[1:]
            for entry in book.iterfind("{*}sheets/{*}sheet")
            for key, value in entry.items()
            if key.endswith("}id")
        }
        styles = _styles(fromstring(archive.read("xl/styles.xml"))) if "xl/styles.xml" in archive.namelist() else {}
        uncalculated = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
        for sheet in sheets:
            if not sheet.is_hidden:
                with archive.open(paths[sheet.name]) as file:
                    _read_sheet(sheet, (element for _, element in iterparse(file)), styles, uncalculated)


def _styles(root: Element) -> dict[str, Style]:
    typed = {each.get("numFmtId", ""): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/{*}numFmt")}
    codes, styles = _PERCENT_FORMATS | typed, {}
    for number, entry in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        # Of `[=1]0 "day";0 "days"`, either part tells the unit.
        code = re.sub(r"\[[^\]]*\]", "", codes.get(entry.get("numFmtId", ""), "")).partition(";")[0]
        unit = "".join(words or letter for words, letter in _LITERAL.findall(code)).strip()
        indent = max((int(each.get("indent", 0)) for each in entry.iterfind("{*}alignment")), default=0)
        styles[str(number)] = Style(min(indent, 50), unit[:30], "%" in _LITERAL.sub("", code))
    return styles


def _read_sheet(sheet: Sheet, elements: Iterator[Element], styles: dict[str, Style], uncalculated: bool) -> None:
    formulas: dict[Place, tuple[str, str | None]] = {}
    number = 0
    for element in elements:
        tag, hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
        if tag == "col" and hidden:
            last = min(int(element.get("max", 0)), limits.MAX_COLUMNS)
            sheet.hidden_columns.update(range(int(element.get("min", 1)) - 1, last))
        elif tag == "row":
            number, column = int(element.get("r", number + 1)), -1
            if hidden:
                sheet.hidden_rows.add(number)
            if level := int(element.get("outlineLevel", 0)):
                sheet.levels[number] = level
            for cell in element:
                column = coordinate_to_tuple(cell.get("r", ""))[1] - 1 if cell.get("r") else column + 1
                if (formula := cell.find("{*}f")) is not None:
                    is_text = cell.get("t") == "str"  # which may be empty, and be stored all the same
                    formulas[number, column] = formula.text or "", cell.findtext("{*}v") or ("" if is_text else None)
                _read_cell(sheet, (number, column), cell, styles.get(cell.get("s", ""), Style()))
            element.clear()
    # Some libraries store 0 for every formula, and leave the rest to the spreadsheet that opens the file.
    zeros = uncalculated and all(value in ("0", None) for _, value in formulas.values())
    sheet.formulas = {place for place, (_, value) in formulas.items() if zeros or value is None}
    for place in sheet.formulas:
        _put(sheet, place, f"={formulas[place][0]}")


def _read_cell(sheet: Sheet, place: Place, cell: Element, style: Style) -> None:
    text = _text(sheet, place)
    is_number = cell.get("t", "n") == "n" and bool(re.fullmatch(r"-?\d+(\.\d+)?", text))
    if cell.get("t") == "e":
        _put(sheet, place, cell.findtext("{*}v") or "#N/A")
    elif is_number and style.is_percent:
        _put(sheet, place, f"{round(Decimal(text) * 100, 2).normalize():f}%")
    elif text and style.indent:
        _put(sheet, place, "  " * style.indent + text)
    if style.unit:
        sheet.units.setdefault(place[1], {})[place[0]] = style.unit


def _text(sheet: Sheet, place: Place) -> str:
    row = sheet.rows[place[0] - 1] if 0 < place[0] <= len(sheet.rows) else []
    return row[place[1]] if 0 <= place[1] < len(row) else ""


def _put(sheet: Sheet, place: Place, text: str) -> None:
    """Calamine's rows stop at the last stored value."""
    number, column = place
    if 0 < number <= limits.MAX_ROWS and 0 <= column < limits.MAX_COLUMNS:
        sheet.rows += [[] for _ in range(number - len(sheet.rows))]
        row = sheet.rows[number - 1]
        row += [""] * (column + 1 - len(row))
        row[column] = text

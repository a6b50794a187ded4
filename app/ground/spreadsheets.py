"""Writes tables that a spreadsheet opens as they are meant: text as text, and numbers as numbers."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from app.ground.locales import Locale, to_latin

Line = Sequence[str | int | float | None]

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_TRUTH_OR_ERROR = re.compile(r"true|false|tačno|netačno|#.*")
# What may stand beside digits in a number, a sum of money, a date or a time.
_WORD_OF_A_VALUE = re.compile(
    r"(jan|feb|mar|apr|ma[yj]|jun|jul|a[uv]g|sep|o[ck]t|nov|dec)\w*|[ap]m|[etz]|rsd|din"
)
_WIDEST_COLUMN = 50


def csv_lines(lines: Iterable[Line], locale: Locale) -> Iterator[bytes]:
    """Excel takes its separators from the system's region, and reads UTF-8 only after a byte-order mark."""
    separator, decimal_mark = (";", ",") if locale.language == "sr" else (",", ".")

    def written(value: str | int | float | None) -> str | int | None:
        if isinstance(value, float):
            return f"{value:.9f}".rstrip("0").rstrip(".").replace(".", decimal_mark)
        return _kept_as_text(value) if isinstance(value, str) else value

    yield "\N{BYTE ORDER MARK}".encode()
    for line in lines:
        text = io.StringIO()
        csv.writer(text, delimiter=separator).writerow(map(written, line))
        yield text.getvalue().encode()


def as_csv(lines: Iterable[Line], locale: Locale) -> bytes:
    return b"".join(csv_lines(lines, locale))


def as_xlsx(lines: Sequence[Line], sheet_name: str) -> bytes:
    """The first line holds the headings."""
    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = sheet_name, "A2"
    for row, line in enumerate(lines, 1):
        for column, value in enumerate(line, 1):
            if not isinstance(value, str):
                sheet.cell(row, column, value)
            elif value:
                cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub(" ", value))
                # openpyxl would take =… for a formula. The format keeps it text when someone edits the cell.
                cell.data_type, cell.number_format = "s", "@"
    for column, values in enumerate(zip(*lines, strict=True), 1):
        sheet.cell(1, column).font = Font(bold=True)
        width = max(len(str(value or "")) for value in values) + 3
        sheet.column_dimensions[get_column_letter(column)].width = min(width, _WIDEST_COLUMN)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _kept_as_text(text: str) -> str:
    """CSV has no types. An apostrophe stops a formula, and an unseen tab keeps 8/2 from becoming a date."""
    # An Excel of another region splits the line at the other separator, whatever is quoted.
    text = re.sub(r"""([,;\t\r\n][\s"]*)(?=[=+\-@])""", r"\1'", text)
    if _FORMULA.match(text):
        return f"'{text}"
    latin = to_latin(text).lower()
    words = re.findall(r"[^\W\d_]+", re.sub(r" ([ap])$", r" \1m", latin))
    numeric = re.search(r"\d", text) and all(map(_WORD_OF_A_VALUE.fullmatch, words))
    return f"\t{text}" if numeric or _TRUTH_OR_ERROR.fullmatch(latin) else text

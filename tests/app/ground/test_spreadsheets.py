import io

import openpyxl
import pytest

from app.ground import spreadsheets
from app.ground.locales import ENGLISH, LOCALES


@pytest.mark.parametrize(
    ("text", "written"),
    [
        *((text, f"'{text}") for text in ("=1+1", "+1", "-a", "@a")),
        *(
            (text, f"\t{text}")
            for text in ("007", "8/2", "7 a", "7-1", "1e5", "mar1", "1. мај", "TRUE", "#N/A")
        ),
        *((text, text) for text in ("Милева Марић", "7a", "VII-2", "tesla2")),
        ("a;=1+1", "a;'=1+1"),
    ],
)
def test_text_stays_text(text, written):
    assert spreadsheets.as_csv([[text]], ENGLISH).decode() == f"\ufeff{written}\r\n"
    cell = openpyxl.load_workbook(io.BytesIO(spreadsheets.as_xlsx([[text]], "a"))).active["A1"]
    assert (cell.value, cell.data_type) == (text, "s")


def test_numbers_are_written_as_the_readers_excel_expects():
    line = [["a;b", 33.33, 100, 0.00001, -1, None]]
    assert spreadsheets.as_csv(line, ENGLISH).decode() == "\ufeffa;b,33.33,100,0.00001,-1,\r\n"
    assert spreadsheets.as_csv(line, LOCALES["sr-Latn"]).decode() == '\ufeff"a;b";33,33;100;0,00001;-1;\r\n'

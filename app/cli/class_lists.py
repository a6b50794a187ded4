"""`sudija users import`."""

import sys
from pathlib import Path

from app.class_lists import importing, reading
from app.class_lists.importing import Order, Report
from app.cli import terminal
from app.cli.databases import open_database
from app.ground.locales import ENGLISH
from app.ground.settings import Settings
from checkers.messages import say
from judge.errors import InputError


def import_users(path: Path, preview: bool, contest: str | None, as_json: bool) -> None:
    try:
        with open(path, "rb") as file:
            order = Order(reading.read(file), contest or "")
    except OSError as error:
        reason = say("{name} cannot be read: {error}", name=str(path), error=error.strerror or str(error))
        raise InputError(reason) from error
    with open_database(Settings.read()) as database:
        if preview:
            report = importing.preview(database, order, ENGLISH)
        else:
            report = importing.carry_out(database, order, ENGLISH, None)
    if as_json:
        terminal.print_json(report.model_dump(mode="json", exclude={"fingerprint"}))
    else:
        _print_table(report, preview)


def _print_table(report: Report, preview: bool) -> None:
    lines = [("Status", "Username", "Password", "Name", "School", "Group")]
    lines += [
        (each.status, each.username, each.password or "-", each.name, each.school, each.group)
        for each in report.users
    ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    # The accounts are made by now, so a name that the terminal cannot show must not cost the passwords.
    encoding = sys.stdout.encoding or "utf-8"
    for line in lines:
        text = "  ".join(map(str.ljust, line, widths)).rstrip()
        print(text.encode(encoding, "backslashreplace").decode(encoding))
    for note in report.notes:
        print(note, file=sys.stderr)
    if preview:
        print("This is a preview. Nothing was changed.", file=sys.stderr)
    elif any(each.password for each in report.users):
        print("Keep the passwords: they are shown only this once.", file=sys.stderr)

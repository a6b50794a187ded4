"""What pupils are handed: the address to type, and their logins as a file."""

import base64
import ipaddress
from collections.abc import Sequence
from urllib.parse import urlsplit

import psutil

from app.class_lists.importing import Login
from app.ground import spreadsheets
from app.ground.addresses import reachable_at
from app.ground.locales import Locale
from checkers.messages import say

_HEADINGS = (say("Full name"), say("Username"), say("Password"), say("School"), say("Group"))


def addresses(browsed: str) -> list[str]:
    """The one in the teacher's browser, unless that is localhost and the server also serves the network."""
    if not is_local(browsed):
        return [browsed]
    port = urlsplit(browsed).port or 80
    listening = (
        each.laddr for each in psutil.Process().net_connections() if each.status == psutil.CONN_LISTEN
    )
    found = (each for own in listening if own and own.port == port for each in reachable_at(own.ip, port))
    return [each for each in found if not is_local(each)] or [browsed]


def is_local(address: str) -> bool:
    host = urlsplit(address).hostname or ""
    try:
        number = ipaddress.ip_address(host)
    except ValueError:
        return host.rpartition(".")[2] == "localhost"
    return number.is_loopback or number.is_unspecified


def csv_link(logins: Sequence[Login], locale: Locale) -> str:
    """The file is inside the link, because the server does not keep the passwords."""
    lines = [(each.name, each.username, each.password, each.school, each.group) for each in logins]
    content = spreadsheets.as_csv([[locale.say(heading) for heading in _HEADINGS], *lines], locale)
    return f"data:text/csv;charset=utf-8;base64,{base64.b64encode(content).decode()}"

from dataclasses import dataclass

from app.ground.settings import Settings
from app.storage.database import Database


@dataclass(frozen=True)
class Service:
    """What pages, the API and workers share. `languages` are those that passed their self-test here."""

    settings: Settings
    database: Database
    languages: frozenset[str] = frozenset()

"""`sudija users unlock`: the way back in for an admin whom wrong passwords have locked out."""

from app.accounts import guessing, users
from app.cli.databases import open_database
from app.settings import Settings


def unlock(username: str) -> None:
    settings = Settings.read()
    with open_database(settings) as database, database.write() as db:
        user = users.get(db, username) if username else None
        guessing.unlock(db, settings, user, None)
    print(f"{user.username if user else 'Everyone'} may try to sign in again.")

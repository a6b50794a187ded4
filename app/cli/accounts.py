"""`sudija users unlock` and `password`: the ways back in for an admin who is locked out."""

from app.accounts import guessing, passwords, users
from app.cli.databases import open_database
from app.ground.settings import Settings


def unlock(username: str) -> None:
    settings = Settings.read()
    with open_database(settings) as database, database.write() as db:
        user = users.get(db, username) if username else None
        guessing.unlock(db, settings, user, None)
    print(f"{user.username if user else 'Everyone'} may try to sign in again.")


def reset_password(username: str) -> None:
    password = passwords.generate()
    with open_database(Settings.read()) as database:
        user = users.change(database, username, password=password)
    print(f"New password of {user.username}: {password}")

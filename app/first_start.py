"""What a new database gets: the bundled contest and an admin. A start that was cut short resumes."""

from sqlalchemy import select

from app.accounts import passwords, users
from app.accounts.models import Role, User
from app.contests import contests
from app.contests.models import Contest
from app.problems import versions
from app.service import Service
from app.storage.database import Database
from judge.engine import Engine
from judge.packages import bundled
from judge.progress import Progress, silent

ADMIN = "admin"


def install_bundled_contest(database: Database, engine: Engine, progress: Progress = silent) -> None:
    contest = bundled.contest()
    installed = select(Contest.id).filter_by(slug=contest.slug)
    with database.read() as db:
        if db.scalar(installed):
            return
    manifests = {
        slug: versions.store_files(database, bundled.load(engine, slug, progress))
        for slug in contest.problems
    }
    with database.write() as db:
        if not db.scalar(installed):
            problems = [versions.add_problem(db, slug, manifest) for slug, manifest in manifests.items()]
            contests.create(db, contest.slug, contest.title, problems)


def create_admin(service: Service) -> str | None:
    """Returns the password if it had to be made up."""
    with service.database.read() as db:
        if db.scalar(select(User.id).filter_by(role=Role.ADMIN).limit(1)):
            return None
    chosen = service.settings.admin_password
    password = chosen.get_secret_value() if chosen else passwords.generate()
    users.create(service.database, ADMIN, password, Role.ADMIN)
    return None if chosen else password

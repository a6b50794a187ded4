from fractions import Fraction

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.accounts.models import User
from app.contests.models import Contest
from app.problems.models import StoredProblem
from app.storage.columns import Table


class Standing(Table):
    """A user's best counted score on a problem. Derived from the judgements, in their transaction."""

    __tablename__ = "standings"
    contest_id: Mapped[int] = mapped_column(ForeignKey(Contest.id), primary_key=True)
    user_id: Mapped[int] = mapped_column(ForeignKey(User.id), primary_key=True)
    problem_id: Mapped[int] = mapped_column(ForeignKey(StoredProblem.id), primary_key=True)
    score: Mapped[Fraction]

"""What a submission needs of the leaderboard."""

from sqlalchemy.orm import Session

from app.ground.hooks import Hook
from app.submissions.models import Submission

# When it is received, and whenever another of its judgements counts.
refresh_standing = Hook[[Session, Submission], None]()

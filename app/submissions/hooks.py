"""What a submission needs of the leaderboard."""

from sqlalchemy.orm import Session

from app.ground.hooks import Hook

# By the ids of the contest, the user and the problem: when a submission is received, and whenever another of
# its judgements counts. The caller has locked the user.
refresh_standing = Hook[[Session, int, int, int], None]()

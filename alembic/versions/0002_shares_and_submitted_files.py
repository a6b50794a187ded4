"""A partly right test's share, and the files of a submission that is more than one source"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.add_column("test_results", sa.Column("share", sa.Text(), nullable=True))
    op.create_table(
        "submitted_files",
        sa.Column("submission_id", INTEGER, nullable=False),
        sa.Column("position", INTEGER, nullable=False),
        sa.Column("name", TEXT, nullable=False),
        sa.Column("sha256", TEXT, nullable=False),
        sa.Column("role", sa.String(20), nullable=False),
        sa.Column("test", TEXT, nullable=True),
        sa.Column("carried_from", INTEGER, nullable=True),
        sa.ForeignKeyConstraint(["sha256"], ["files.sha256"], name=op.f("fk_submitted_files_sha256")),
        sa.ForeignKeyConstraint(
            ["submission_id"],
            ["submissions.id"],
            name=op.f("fk_submitted_files_submission_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("submission_id", "position", name=op.f("pk_submitted_files")),
    )
    op.create_index("ix_submitted_files_sha256", "submitted_files", ["sha256"])

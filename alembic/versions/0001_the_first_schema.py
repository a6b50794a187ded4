"""The first schema"""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "allowances",
        sa.Column("key", TEXT, nullable=False),
        sa.Column("full_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_allowances")),
    )
    op.create_index("ix_allowances_full_at", "allowances", ["full_at"])

    op.create_table(
        "events",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("topic", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_events")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "files",
        sa.Column("sha256", TEXT, nullable=False),
        sa.Column("size", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("sha256", name=op.f("pk_files")),
    )
    op.create_table(
        "jobs",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("kind", sa.String(20), nullable=False),
        sa.Column("subject_id", INTEGER, nullable=False),
        sa.Column("lane", sa.String(20), nullable=False),
        sa.Column("priority", INTEGER, nullable=False),
        sa.Column("owner_id", INTEGER, nullable=True),
        sa.Column("turn", INTEGER, nullable=False),
        sa.Column("language", TEXT, nullable=True),
        sa.Column("needs", TEXT, nullable=False),
        sa.Column("attempts", INTEGER, nullable=False),
        sa.Column("last_fault", TEXT, nullable=False),
        sa.Column("worker_id", TEXT, nullable=True),
        sa.Column("claim", TEXT, nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_jobs")),
        sa.UniqueConstraint("claim", name=op.f("uq_jobs_claim")),
        sa.UniqueConstraint("kind", "subject_id", name=op.f("uq_jobs_kind_subject_id")),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_jobs_owner_id", "jobs", ["owner_id"])
    op.create_index("ix_jobs_priority_turn_id", "jobs", ["priority", "turn", "id"])
    op.create_index("ix_jobs_worker_id", "jobs", ["worker_id"])

    op.create_table(
        "options",
        sa.Column("name", TEXT, nullable=False),
        sa.Column("value", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_options")),
    )
    op.create_table(
        "problems",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("slug", TEXT, nullable=False),
        sa.Column("public", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_problems")),
        sa.UniqueConstraint("slug", name=op.f("uq_problems_slug")),
    )
    op.create_table(
        "users",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("username", TEXT, nullable=False),
        sa.Column("folded_username", TEXT, nullable=False),
        sa.Column("name", TEXT, nullable=False),
        sa.Column("school", TEXT, nullable=False),
        sa.Column("group", TEXT, nullable=False),
        sa.Column("password_hash", TEXT, nullable=False),
        sa.Column("role", sa.String(20), nullable=False),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_users")),
        sa.UniqueConstraint("folded_username", name=op.f("uq_users_folded_username")),
    )
    op.create_index("ix_users_group", "users", ["group"])
    op.create_index("ix_users_role", "users", ["role"])
    op.create_index("ix_users_school", "users", ["school"])

    op.create_table(
        "worker_languages",
        sa.Column("id", TEXT, nullable=False),
        sa.Column("seen_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_worker_languages")),
    )
    op.create_table(
        "workers",
        sa.Column("id", TEXT, nullable=False),
        sa.Column("host", TEXT, nullable=False),
        sa.Column("machine", TEXT, nullable=False),
        sa.Column("pid", INTEGER, nullable=False),
        sa.Column("languages", sa.JSON(), nullable=False),
        sa.Column("diagnosis", sa.JSON(), nullable=False),
        sa.Column("heartbeat_id", INTEGER, nullable=True),
        sa.Column("jobs_done", INTEGER, nullable=False),
        sa.Column("cache_bytes", INTEGER, nullable=False),
        sa.Column("seen_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_workers")),
    )
    op.create_table(
        "audit_log",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("author_id", INTEGER, nullable=True),
        sa.Column("subject", TEXT, nullable=False),
        sa.Column("change", sa.JSON(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name=op.f("fk_audit_log_author_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_audit_log")),
    )
    op.create_table(
        "contests",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("slug", TEXT, nullable=False),
        sa.Column("title", sa.JSON(), nullable=False),
        sa.Column("time_zone", TEXT, nullable=False),
        sa.Column("starts_at", sa.DateTime(), nullable=False),
        sa.Column("ends_at", sa.DateTime(), nullable=True),
        sa.Column("closes_at", sa.DateTime(), nullable=True),
        sa.Column("freezes_at", sa.DateTime(), nullable=True),
        sa.Column("thawed_at", sa.DateTime(), nullable=True),
        sa.Column("scoring", sa.String(20), nullable=False),
        sa.Column("penalty_minutes", INTEGER, nullable=False),
        sa.Column("entry", sa.String(20), nullable=False),
        sa.Column("feedback", sa.String(20), nullable=False),
        sa.Column("leaderboard", sa.String(20), nullable=False),
        sa.Column("languages", sa.JSON(), nullable=False),
        sa.Column("explanations", sa.Boolean(), nullable=False),
        sa.Column("spotlight_id", INTEGER, nullable=True),
        sa.ForeignKeyConstraint(["spotlight_id"], ["users.id"], name=op.f("fk_contests_spotlight_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_contests")),
        sa.UniqueConstraint("slug", name=op.f("uq_contests_slug")),
    )
    op.create_table(
        "credentials",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("user_id", INTEGER, nullable=False),
        sa.Column("kind", sa.String(20), nullable=False),
        sa.Column("secret_hash", TEXT, nullable=False),
        sa.Column("label", TEXT, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_credentials_user_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_credentials")),
        sa.UniqueConstraint("secret_hash", name=op.f("uq_credentials_secret_hash")),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_credentials_user_id", "credentials", ["user_id"])

    op.create_table(
        "file_chunks",
        sa.Column("sha256", TEXT, nullable=False),
        sa.Column("position", INTEGER, nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["sha256"], ["files.sha256"], name=op.f("fk_file_chunks_sha256"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("sha256", "position", name=op.f("pk_file_chunks")),
    )
    op.create_table(
        "file_holds",
        sa.Column("sha256", TEXT, nullable=False),
        sa.Column("holder", TEXT, nullable=False),
        sa.ForeignKeyConstraint(["sha256"], ["files.sha256"], name=op.f("fk_file_holds_sha256")),
        sa.PrimaryKeyConstraint("sha256", "holder", name=op.f("pk_file_holds")),
    )
    op.create_index("ix_file_holds_holder", "file_holds", ["holder"])

    op.create_table(
        "rejudges",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("author_id", INTEGER, nullable=True),
        sa.Column("subject", TEXT, nullable=False),
        sa.Column("decision", sa.String(20), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("outcome", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name=op.f("fk_rejudges_author_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_rejudges")),
    )
    op.create_table(
        "versions",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("problem_id", INTEGER, nullable=False),
        sa.Column("number", INTEGER, nullable=False),
        sa.Column("digest", TEXT, nullable=False),
        sa.Column("judging_key", TEXT, nullable=False),
        sa.Column("note", sa.JSON(), nullable=False),
        sa.Column("author_id", INTEGER, nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("content", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name=op.f("fk_versions_author_id")),
        sa.ForeignKeyConstraint(["problem_id"], ["problems.id"], name=op.f("fk_versions_problem_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_versions")),
        sa.UniqueConstraint("problem_id", "number", name=op.f("uq_versions_problem_id_number")),
    )
    op.create_table(
        "clarifications",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("contest_id", INTEGER, nullable=False),
        sa.Column("author_id", INTEGER, nullable=False),
        sa.Column("problem_id", INTEGER, nullable=True),
        sa.Column("question", TEXT, nullable=False),
        sa.Column("answer", TEXT, nullable=False),
        sa.Column("public", sa.Boolean(), nullable=False),
        sa.Column("asked_at", sa.DateTime(), nullable=False),
        sa.Column("answered_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name=op.f("fk_clarifications_author_id")),
        sa.ForeignKeyConstraint(["contest_id"], ["contests.id"], name=op.f("fk_clarifications_contest_id")),
        sa.ForeignKeyConstraint(["problem_id"], ["problems.id"], name=op.f("fk_clarifications_problem_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_clarifications")),
    )
    op.create_index("ix_clarifications_contest_id", "clarifications", ["contest_id"])

    op.create_table(
        "contest_problems",
        sa.Column("contest_id", INTEGER, nullable=False),
        sa.Column("problem_id", INTEGER, nullable=False),
        sa.Column("position", INTEGER, nullable=False),
        sa.ForeignKeyConstraint(["contest_id"], ["contests.id"], name=op.f("fk_contest_problems_contest_id")),
        sa.ForeignKeyConstraint(["problem_id"], ["problems.id"], name=op.f("fk_contest_problems_problem_id")),
        sa.PrimaryKeyConstraint("contest_id", "problem_id", name=op.f("pk_contest_problems")),
    )
    op.create_index("ix_contest_problems_problem_id", "contest_problems", ["problem_id"])

    op.create_table(
        "operations",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("kind", sa.String(20), nullable=False),
        sa.Column("author_id", INTEGER, nullable=False),
        sa.Column("version_id", INTEGER, nullable=True),
        sa.Column("result_id", INTEGER, nullable=True),
        sa.Column("name", TEXT, nullable=False),
        sa.Column("holder", TEXT, nullable=False),
        sa.Column("status", sa.String(20), nullable=False),
        sa.Column("activity", sa.JSON(), nullable=False),
        sa.Column("done", INTEGER, nullable=False),
        sa.Column("total", INTEGER, nullable=False),
        sa.Column("faults", sa.JSON(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("request", sa.JSON(), nullable=False),
        sa.Column("report", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name=op.f("fk_operations_author_id")),
        sa.ForeignKeyConstraint(["result_id"], ["versions.id"], name=op.f("fk_operations_result_id")),
        sa.ForeignKeyConstraint(["version_id"], ["versions.id"], name=op.f("fk_operations_version_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_operations")),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_operations_author_id", "operations", ["author_id"])
    op.create_index("ix_operations_version_id_kind", "operations", ["version_id", "kind"])

    op.create_table(
        "participants",
        sa.Column("contest_id", INTEGER, nullable=False),
        sa.Column("user_id", INTEGER, nullable=False),
        sa.Column("extra_minutes", INTEGER, nullable=False),
        sa.Column("disqualified", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["contest_id"], ["contests.id"], name=op.f("fk_participants_contest_id")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_participants_user_id")),
        sa.PrimaryKeyConstraint("contest_id", "user_id", name=op.f("pk_participants")),
    )
    op.create_index("ix_participants_user_id", "participants", ["user_id"])

    op.create_table(
        "revealed",
        sa.Column("contest_id", INTEGER, nullable=False),
        sa.Column("user_id", INTEGER, nullable=False),
        sa.Column("problem_id", INTEGER, nullable=False),
        sa.ForeignKeyConstraint(["contest_id"], ["contests.id"], name=op.f("fk_revealed_contest_id")),
        sa.ForeignKeyConstraint(["problem_id"], ["problems.id"], name=op.f("fk_revealed_problem_id")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_revealed_user_id")),
        sa.PrimaryKeyConstraint("contest_id", "user_id", "problem_id", name=op.f("pk_revealed")),
    )
    op.create_table(
        "standings",
        sa.Column("contest_id", INTEGER, nullable=False),
        sa.Column("board", sa.String(20), nullable=False),
        sa.Column("user_id", INTEGER, nullable=False),
        sa.Column("problem_id", INTEGER, nullable=False),
        sa.Column("score", sa.Text(), nullable=False),
        sa.Column("tries", INTEGER, nullable=False),
        sa.Column("pending", INTEGER, nullable=False),
        sa.Column("solved_ms", sa.BigInteger(), nullable=True),
        sa.ForeignKeyConstraint(["contest_id"], ["contests.id"], name=op.f("fk_standings_contest_id")),
        sa.ForeignKeyConstraint(["problem_id"], ["problems.id"], name=op.f("fk_standings_problem_id")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_standings_user_id")),
        sa.PrimaryKeyConstraint("contest_id", "board", "user_id", "problem_id", name=op.f("pk_standings")),
    )
    op.create_index(
        "ix_standings_contest_id_board_problem_id_solved_ms",
        "standings",
        ["contest_id", "board", "problem_id", "solved_ms"],
    )

    op.create_table(
        "submissions",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("user_id", INTEGER, nullable=False),
        sa.Column("problem_id", INTEGER, nullable=False),
        sa.Column("contest_id", INTEGER, nullable=True),
        sa.Column("language", TEXT, nullable=False),
        sa.Column("file_name", TEXT, nullable=False),
        sa.Column("source", TEXT, nullable=False),
        sa.Column("request_key", TEXT, nullable=True),
        sa.Column("received_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["contest_id"], ["contests.id"], name=op.f("fk_submissions_contest_id")),
        sa.ForeignKeyConstraint(["problem_id"], ["problems.id"], name=op.f("fk_submissions_problem_id")),
        sa.ForeignKeyConstraint(["source"], ["files.sha256"], name=op.f("fk_submissions_source")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_submissions_user_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_submissions")),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_submissions_contest_id", "submissions", ["contest_id"])
    op.create_index("ix_submissions_contest_id_user_id", "submissions", ["contest_id", "user_id"])
    op.create_index("ix_submissions_problem_id", "submissions", ["problem_id"])
    op.create_index("ix_submissions_source", "submissions", ["source"])
    op.create_index("ix_submissions_user_id_id", "submissions", ["user_id", "id"])
    op.create_index("ix_submissions_user_id_problem_id", "submissions", ["user_id", "problem_id"])

    op.create_table(
        "totals",
        sa.Column("contest_id", INTEGER, nullable=False),
        sa.Column("board", sa.String(20), nullable=False),
        sa.Column("user_id", INTEGER, nullable=False),
        sa.Column("score", sa.Text(), nullable=False),
        sa.Column("penalty", sa.BigInteger(), nullable=False),
        sa.Column("place", TEXT, nullable=False),
        sa.Column("folded_username", TEXT, nullable=False),
        sa.ForeignKeyConstraint(["contest_id"], ["contests.id"], name=op.f("fk_totals_contest_id")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_totals_user_id")),
        sa.PrimaryKeyConstraint("contest_id", "board", "user_id", name=op.f("pk_totals")),
    )
    op.create_index(
        "ix_totals_contest_id_board_place_folded_username_user_id",
        "totals",
        ["contest_id", "board", "place", "folded_username", "user_id"],
    )

    op.create_table(
        "judgements",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("submission_id", INTEGER, nullable=False),
        sa.Column("version_id", INTEGER, nullable=False),
        sa.Column("rejudge_id", INTEGER, nullable=True),
        sa.Column("latest", sa.Boolean(), nullable=False),
        sa.Column("counted", sa.Boolean(), nullable=False),
        sa.Column("status", sa.String(20), nullable=False),
        sa.Column("verdict", sa.String(20), nullable=True),
        sa.Column("score", sa.Text(), nullable=True),
        sa.Column("max_score", sa.Text(), nullable=False),
        sa.Column("group_scores", sa.JSON(), nullable=False),
        sa.Column("compile_output", TEXT, nullable=False),
        sa.Column("message", sa.JSON(), nullable=False),
        sa.Column("fault", TEXT, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("finished_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["rejudge_id"], ["rejudges.id"], name=op.f("fk_judgements_rejudge_id")),
        sa.ForeignKeyConstraint(
            ["submission_id"], ["submissions.id"], name=op.f("fk_judgements_submission_id")
        ),
        sa.ForeignKeyConstraint(["version_id"], ["versions.id"], name=op.f("fk_judgements_version_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_judgements")),
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_judgements_counted",
        "judgements",
        ["submission_id"],
        unique=True,
        sqlite_where=sa.text("counted = 1"),
        postgresql_where=sa.text("counted"),
    )
    op.create_index(
        "ix_judgements_latest",
        "judgements",
        ["submission_id"],
        unique=True,
        sqlite_where=sa.text("latest = 1"),
        postgresql_where=sa.text("latest"),
    )
    op.create_index("ix_judgements_rejudge_id", "judgements", ["rejudge_id"])
    op.create_index("ix_judgements_submission_id", "judgements", ["submission_id"])
    op.create_index("ix_judgements_verdict_latest", "judgements", ["verdict", "latest"])
    op.create_index("ix_judgements_version_id_finished_at", "judgements", ["version_id", "finished_at"])

    op.create_table(
        "test_results",
        sa.Column("judgement_id", INTEGER, nullable=False),
        sa.Column("position", INTEGER, nullable=False),
        sa.Column("name", TEXT, nullable=False),
        sa.Column("group", TEXT, nullable=False),
        sa.Column("verdict", sa.String(20), nullable=False),
        sa.Column("cpu_ms", INTEGER, nullable=False),
        sa.Column("wall_ms", INTEGER, nullable=False),
        sa.Column("memory_kib", INTEGER, nullable=False),
        sa.Column("message", sa.JSON(), nullable=False),
        sa.Column("hint", sa.JSON(), nullable=False),
        sa.Column("output", TEXT, nullable=False),
        sa.Column("errors", TEXT, nullable=False),
        sa.ForeignKeyConstraint(
            ["judgement_id"], ["judgements.id"], name=op.f("fk_test_results_judgement_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("judgement_id", "position", name=op.f("pk_test_results")),
    )

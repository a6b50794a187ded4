"""A mark for each table that pages remember, which triggers change along with the table"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

WATCHED = ("clarifications", "contest_problems", "contests", "participants", "problems", "users", "versions")


def upgrade() -> None:
    op.create_table(
        "editions",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("mark", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_editions"),
    )
    on_postgres = op.get_bind().dialect.name == "postgresql"
    mark = "(random() * 9e18)::bigint" if on_postgres else "random()"
    if on_postgres:
        op.execute(
            "CREATE OR REPLACE FUNCTION next_edition() RETURNS trigger LANGUAGE plpgsql "
            "SET search_path FROM CURRENT AS "
            f"$$ BEGIN UPDATE editions SET mark = {mark} WHERE name = TG_TABLE_NAME; RETURN NULL; END $$"
        )
    for table in WATCHED:
        op.execute(f"INSERT INTO editions VALUES ('{table}', {mark})")
        if on_postgres:
            op.execute(
                f"CREATE TRIGGER next_edition AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON {table} "
                "FOR EACH STATEMENT EXECUTE FUNCTION next_edition()"
            )
            continue
        for change in ("insert", "update", "delete"):
            op.execute(
                f"CREATE TRIGGER {table}_{change} AFTER {change} ON {table} "
                f"BEGIN UPDATE editions SET mark = {mark} WHERE name = '{table}'; END"
            )

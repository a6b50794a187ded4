"""Fails any test of the service that sends SQLite what version 3.34 does not know."""

import re

_FUNCTIONS = (
    "ceil|ceiling|floor|trunc|ln|log|log2|log10|exp|pow|power|mod|sqrt|sign|pi|format|unixepoch|unhex|"
    r"octet_length|timediff|concat|concat_ws|string_agg|if|jsonb\w*|json_pretty|json_error_position"
)
_NEWER = re.compile(
    r"\b(RETURNING|DROP COLUMN|MATERIALIZED|STRICT|DISTINCT FROM|(RIGHT|FULL)( OUTER)? JOIN)\b"
    rf"|->|\b({_FUNCTIONS})\(|ON CONFLICT DO UPDATE",
    re.IGNORECASE,
)


def refuse_newer(connection, _cursor, statement, *_):
    if connection.dialect.name == "sqlite" and (found := _NEWER.search(re.sub(r"'[^']*'", "", statement))):
        raise AssertionError(f"SQLite 3.34 has no {found[0]}: {statement}")

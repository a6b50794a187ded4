"""The ICPC Contest API, version 2026-01. docs/admins/contest-api.md says who sees what."""

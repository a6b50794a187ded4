"""The ICPC Contest API, version 2026-01. docs/contest-api.md says who sees what."""

"""Benchmarks of a whole `sudija serve` on loopback. SUDIJA_DATABASE_URL may name an empty database."""

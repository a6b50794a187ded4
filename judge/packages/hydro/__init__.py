"""Reads the hydro format."""

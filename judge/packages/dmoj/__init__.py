"""Reads the dmoj format."""

"""Reads the cms format."""

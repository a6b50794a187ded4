"""Reads the petlja format."""

"""Reads the tps format."""

"""Performs and shows every kind of operation. Their life is in app.problems.operations."""

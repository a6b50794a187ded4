"""Puts the floors together. Only the command line and the migrations import it."""

"""The judging engine. It knows no web and no database."""

"""The routes through which organizers make and change problems."""

"""How a test is run: one module for each kind of task."""

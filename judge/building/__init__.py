"""How a submission is built: alone, of several files, or with the grader of a function task."""

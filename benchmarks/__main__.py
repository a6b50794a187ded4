"""python -m benchmarks [NAME ...], on a quiet machine. docs/performance.md explains each."""

import sys
import tempfile
from pathlib import Path

from benchmarks import accuracy, first_verdict, footprint, one_more_test

BENCHMARKS = {
    "one-more-test": one_more_test.measure,
    "first-verdict": first_verdict.measure,
    "accuracy": accuracy.measure,
    "footprint": footprint.measure,
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"Unknown: {', '.join(unknown)}. Choose from: {', '.join(BENCHMARKS)}.")
for name in sys.argv[1:] or BENCHMARKS:
    print(f"\n== {name}", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        BENCHMARKS[name](Path(folder))

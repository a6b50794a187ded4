"""What `sudija explain` says beyond the input: the line that goes wrong, and how the time grows."""

import dataclasses
from typing import Any

from judge.explaining import NOT_VALIDATED, Explanation
from judge.explaining.growth import Growth, wording
from judge.text import readable


def as_json(found: Explanation) -> dict[str, Any]:
    fault, growth = found.fault, found.growth
    return {
        "fault": fault and {**dataclasses.asdict(fault), "message": str(fault.message)},
        "growth": growth
        and {
            **dataclasses.asdict(growth),
            "message": str(growth.message),
            "meaning": str(growth.meaning),
            "input": growth.input and growth.input.decode(errors="replace"),
        },
    }


def show(found: Explanation) -> None:
    if growth := found.growth:
        if growth.message != found.message:
            print(f"\n{growth.message}")
        if growth.input:
            print("\nInput:", readable(growth.input, len(growth.input)).removesuffix("\n"), sep="\n")
            if not found.validated:
                print(f"\n{NOT_VALIDATED}")
        if growth.timings:
            _show_timings(growth)
    if fault := found.fault:
        print(f"\nA run with checks:\n{fault.message}\n{fault.file}:{fault.line}: {fault.code}")


def _show_timings(growth: Growth) -> None:
    rows = [("N", "Your program", "A right solution"), *wording.rows(growth.timings)]
    widths = [max(len(str(row[column])) for row in rows) for column in range(3)]
    lines = (
        "  ".join(str(cell).rjust(width) for cell, width in zip(row, widths, strict=True)) for row in rows
    )
    print("", *lines, growth.meaning, sep="\n")

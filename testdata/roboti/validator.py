"""Checks one input of ROBOTI."""

from validating import Reader, run


def validate(reader: Reader) -> None:
    (count,) = reader.integers(("N", 1, 1000))
    lines: dict[tuple[int, int], int] = {}
    for _ in range(count):
        x, y = reader.integers(("x", 1, 1_000_000), ("y", 1, 1_000_000))
        if (x, y) in lines:
            raise reader.fault(f"the cell ({x}, {y}) already holds the robot of line {lines[x, y]}")
        lines[x, y] = reader.line


if __name__ == "__main__":
    run(validate)

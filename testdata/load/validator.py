"""Checks one input of LOAD."""

from validating import Reader, run


def validate(reader: Reader) -> None:
    _, count = reader.integers(("P", 1, 1000), ("N", 1, 1000))
    for _ in range(count):
        reader.integers(("S", 1, 1_000_000), ("V", 1, 1000))


if __name__ == "__main__":
    run(validate)

"""Checks one input of RESTORAN."""

from validating import Reader, run


def validate(reader: Reader) -> None:
    _, restaurants, count = reader.integers(("R", 1, 2_000_000), ("K", 1, 30), ("N", 1, 30))
    if restaurants > count:
        raise reader.fault(f"K must not be larger than N, but K is {restaurants} and N is {count}")
    for kind in ("building", "location"):
        previous = 0
        for number in range(1, count + 1):
            (position,) = reader.integers((f"the position of {kind} {number}", 1, 2_000_000))
            if position <= previous:
                raise reader.fault(f"{kind} positions must increase, but {position} follows {previous}")
            previous = position


if __name__ == "__main__":
    run(validate)

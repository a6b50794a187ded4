"""The line is never idle, so the time is the total size divided by the bandwidth."""

import sys


def solve(text: str) -> str:
    bandwidth, _, *files = map(int, text.split())
    total = sum(seconds * speed for seconds, speed in zip(files[::2], files[1::2], strict=True))
    return str(total / bandwidth)


if __name__ == "__main__":
    print(solve(sys.stdin.read()))

import functools
import os
import sys
import threading
import time


def depth(n):
    return depth(n - 1) + 1 if n else 0


def spin(for_ever):
    while for_ever:
        pass


what, number = input().split()
n = int(number)
if what == "fill":
    memory = b"x" * (n << 20)
elif what == "churn":
    kept = [b"x" * 4000 + bytes([i % 256]) for i in range(n * 256)]
    for i in range(4 * len(kept)):
        kept[i % len(kept)] = b"y" * 4000 + bytes([i % 256])
elif what == "stream":
    for _ in sys.stdin.buffer:
        pass
elif what == "recurse":
    assert depth(n) == n
elif what == "memoize":
    depth = functools.cache(depth)
    assert depth(n) == n
elif what == "thread-recurse":
    threading.stack_size(1 << 20)
    threading.Thread(target=depth, args=(n,)).start()
elif what == "thread-fill":
    threading.Thread(target=lambda: b"x" * (1 << 50)).start()
elif what == "thread-exit":
    threading.Thread(target=sys.exit).start()
elif what == "drip":
    while True:
        print()
elif what == "spin":
    spin(True)
elif what == "sleep":
    time.sleep(n)
elif what == "threads":
    threading.stack_size(1 << 26)
    for _ in range(4):
        threading.Thread(target=spin, args=(n,)).start()
elif what == "blank":
    while True:
        print("\n" * 4096)
elif what == "stderr":
    sys.stderr.write("e" * (n << 20))
print("ok", flush=True)
if what == "pause":
    os.system("pause")
elif what == "crash":
    [][n + 1]
elif what == "thread-crash":
    threading.Thread(target=lambda: [][n + 1]).start()
elif what == "divide":
    7 // n
elif what == "exit":
    exit(n)

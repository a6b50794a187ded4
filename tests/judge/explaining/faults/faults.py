import heapq
import sys
import threading

sys.setrecursionlimit(10**8)


def down(n):
    return down(n + 1) + 1  # 1: The call on line # goes ever deeper


def depth(n):
    return n and depth(n - 1) + 1  # 16: The call on line # goes ever deeper


def last(items):
    return [items[i] + b[i] for i in range(11)]  # 2: Line # reads items[10], and items has 10 elements.


def in_thread():
    return 1 // 0  # 3: Line # divides by zero.


k = int(input())
a, b, grid = [0] * 10, [0] * 20, [[0, 0], [0, 0]]
cases = {
    1: lambda: down(0),
    2: lambda: last(a),
    3: lambda: threading.Thread(target=in_thread).start(),
    4: lambda: ("č", grid[1][k]),  # 4: Line # reads grid[1][4], and grid[1] has 2 elements.
    5: lambda: heapq.nsmallest(1, [1, "a", 2]),  # 5: Line # throws TypeError, and nothing catches it.
    6: lambda: [].pop(),  # 6: Line # takes an element from a container that is empty.
    7: lambda: {}[k],  # 7: Line # looks up a key that is not there.
    8: lambda: input(),  # 8: Line # reads on after the end of the input
    9: lambda: int("1 2"),  # 9: Line # reads a number from text
    10: lambda: a.sort()[0],  # 10: Line # needs a value and gets None.
    11: lambda: sys.exit(3),  # 11: Line # ends the program with an exit code other than 0.
    12: lambda: a[b.pop() + k],  # 12: On line #, a[b.pop() + k] lies outside a.
    15: lambda: a.pop(b[0] + k),  # 15: Line # reaches outside an array, a list or a string.
    16: lambda: (sys.setrecursionlimit(1000), depth(100_000)),
}
if __name__ == "__main__":
    cases.get(k, int)()
if k == 13:
    a[k] = b[k]  # 13: Line # writes a[13], and a has 10 elements.
assert k != 14  # 14: The assertion on line # is false.

# Reads N before P, and so asks for more lines than there are.
n, p = map(int, input().split())
files = [tuple(map(int, input().split())) for _ in range(n)]
print(sum(s * v for s, v in files) / p)

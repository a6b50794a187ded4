# Takes parallel downloads to last as long as the largest file alone.
p, n = map(int, input().split())
files = [tuple(map(int, input().split())) for _ in range(n)]
print(max(s * v for s, v in files) / p)

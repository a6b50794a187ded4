# Believes that no file can come faster than V, so the answer is never below the longest S.
p, n = map(int, input().split())
files = [tuple(map(int, input().split())) for _ in range(n)]
print(max(sum(s * v for s, v in files) / p, max(s for s, v in files)))

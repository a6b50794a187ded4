# Prints four decimals, which is too few when the answer is small.
p, n = map(int, input().split())
files = [tuple(map(int, input().split())) for _ in range(n)]
print(f"{sum(s * v for s, v in files) / p:.4f}")

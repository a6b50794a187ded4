# Divides whole numbers and loses the fraction.
p, n = map(int, input().split())
files = [tuple(map(int, input().split())) for _ in range(n)]
print(sum(s * v for s, v in files) // p)

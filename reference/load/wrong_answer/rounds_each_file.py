# Rounds the time of each file to three decimals before adding.
p, n = map(int, input().split())
files = [tuple(map(int, input().split())) for _ in range(n)]
print(sum(round(s * v / p, 3) for s, v in files))

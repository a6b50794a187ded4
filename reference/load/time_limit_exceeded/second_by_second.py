# Plays the download one second at a time.
p, n = map(int, input().split())
left = sum(s * v for s, v in (map(int, input().split()) for _ in range(n)))
seconds = 0
while left >= p:
    left -= p
    seconds += 1
print(seconds + left / p)

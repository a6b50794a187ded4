// Counts the robots in the way instead of the blocked sides, and gives up at four.
#include <cstdio>

int n, x[1000], y[1000];
char plan[1001];

int main() {
    std::scanf("%d", &n);
    for (int i = 0; i < n; i++) std::scanf("%d %d", &x[i], &y[i]);
    for (int i = 0; i < n; i++) {
        int l = 0, r = 0, u = 0, d = 0;
        for (int j = 0; j < n; j++) {
            if (y[j] == y[i]) l += x[j] < x[i], r += x[j] > x[i];
            if (x[j] == x[i]) d += y[j] < y[i], u += y[j] > y[i];
        }
        if (l + r + u + d >= 4) {
            std::puts("-1");
            return 0;
        }
        plan[i] = !l ? 'L' : !r ? 'R' : !u ? 'U' : 'D';
    }
    std::puts(plan);
}

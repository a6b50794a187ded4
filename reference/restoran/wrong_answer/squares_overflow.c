// Compares squared distances in 32 bits.
#include <stdio.h>

unsigned r, home[31], spot[31];
int k, n, best[31][31], next[31][31];

int near(int i, int j) { return j && (home[i] - spot[j]) * (home[i] - spot[j]) <= r * r; }

int main(void) {
    scanf("%u %d %d", &r, &k, &n);
    for (int i = 1; i <= n; i++) scanf("%u", &home[i]);
    for (int i = 1; i <= n; i++) scanf("%u", &spot[i]);
    for (int left = 1; left <= k; left++)
        for (int last = 0; last + left <= n; last++)
            for (int j = n - left + 1; j > last; j--) {
                int gain = best[left - 1][j];
                for (int i = 1; i <= n; i++) gain += near(i, j) && !near(i, last);
                if (gain >= best[left][last]) best[left][last] = gain, next[left][last] = j;
            }
    for (int last = 0; k; k--) printf("%d\n", last = next[k][last]);
    return 0;
}

// Tries every choice of K locations, and stops early only if one serves all the buildings.
#include <cstdio>
#include <cstdlib>

int r, k, n, home[30], spot[30], choice[30], answer[30], most = -1;

void search(int taken, int from) {
    if (taken < k) {
        for (int j = from; j + k - taken <= n && most < n; j++) {
            choice[taken] = j;
            search(taken + 1, j + 1);
        }
        return;
    }
    int served = 0;
    for (int i = 0; i < n; i++) {
        int j = 0;
        while (j < k && std::abs(home[i] - spot[choice[j]]) > r) j++;
        served += j < k;
    }
    if (served > most) {
        most = served;
        for (int j = 0; j < k; j++) answer[j] = choice[j];
    }
}

int main() {
    std::scanf("%d %d %d", &r, &k, &n);
    for (int i = 0; i < n; i++) std::scanf("%d", &home[i]);
    for (int i = 0; i < n; i++) std::scanf("%d", &spot[i]);
    search(0, 0);
    for (int j = 0; j < k; j++) std::printf("%d\n", answer[j] + 1);
}

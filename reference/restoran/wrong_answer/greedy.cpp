// Always takes the location that adds the most buildings.
#include <cstdio>
#include <cstdlib>

int r, k, n, home[30], spot[30];
bool served[30], taken[30];

int main() {
    std::scanf("%d %d %d", &r, &k, &n);
    for (int i = 0; i < n; i++) std::scanf("%d", &home[i]);
    for (int i = 0; i < n; i++) std::scanf("%d", &spot[i]);
    while (k--) {
        int best = -1, most = -1;
        for (int j = 0; j < n; j++) {
            int gain = 0;
            for (int i = 0; i < n; i++) gain += !served[i] && std::abs(home[i] - spot[j]) <= r;
            if (!taken[j] && gain > most) best = j, most = gain;
        }
        taken[best] = true;
        for (int i = 0; i < n; i++) served[i] |= std::abs(home[i] - spot[best]) <= r;
    }
    for (int j = 0; j < n; j++)
        if (taken[j]) std::printf("%d\n", j + 1);
}

// Has room for the coordinates up to 999999 only.
#include <cstdio>
#include <vector>

int n, x[1000], y[1000];
char plan[1001];

int main() {
    std::vector<int> left(1000000, 1 << 30), right(1000000), bottom(1000000, 1 << 30), top(1000000);
    std::scanf("%d", &n);
    for (int i = 0; i < n; i++) {
        std::scanf("%d %d", &x[i], &y[i]);
        if (x[i] < left.at(y[i])) left[y[i]] = x[i];
        if (x[i] > right.at(y[i])) right[y[i]] = x[i];
        if (y[i] < bottom.at(x[i])) bottom[x[i]] = y[i];
        if (y[i] > top.at(x[i])) top[x[i]] = y[i];
    }
    for (int i = 0; i < n; i++) {
        if (x[i] == left[y[i]]) plan[i] = 'L';
        else if (x[i] == right[y[i]]) plan[i] = 'R';
        else if (y[i] == top[x[i]]) plan[i] = 'U';
        else if (y[i] == bottom[x[i]]) plan[i] = 'D';
        else {
            std::puts("-1");
            return 0;
        }
    }
    std::puts(plan);
}

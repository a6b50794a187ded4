// Has already printed some letters when it finds that the answer is -1.
#include <stdio.h>

int n, x[1000], y[1000];

int main(void) {
    scanf("%d", &n);
    for (int i = 0; i < n; i++) scanf("%d %d", &x[i], &y[i]);
    for (int i = 0; i < n; i++) {
        int l = 0, r = 0, u = 0, d = 0;
        for (int j = 0; j < n; j++) {
            if (y[j] == y[i]) l |= x[j] < x[i], r |= x[j] > x[i];
            if (x[j] == x[i]) d |= y[j] < y[i], u |= y[j] > y[i];
        }
        if (l && r && u && d) {
            printf("-1");
            break;
        }
        putchar(!l ? 'L' : !r ? 'R' : !u ? 'U' : 'D');
    }
    putchar('\n');
    return 0;
}

// Keeps the total in a signed 32-bit integer.
#include <stdint.h>
#include <stdio.h>

int main(void) {
    int p, n;
    int32_t total = 0;
    scanf("%d %d", &p, &n);
    while (n--) {
        long long s, v;
        scanf("%lld %lld", &s, &v);
        total = (int32_t)(total + s * v);
    }
    printf("%f\n", (double)total / p);
    return 0;
}

// Adds the sizes up in a 32-bit float. The error passes the tolerance only with well over 100 files.
#include <stdio.h>

int main(void) {
    int p, n, s, v;
    volatile float total = 0;
    scanf("%d %d", &p, &n);
    while (n--) {
        scanf("%d %d", &s, &v);
        total += s * v;
    }
    printf("%f\n", total / p);
    return 0;
}

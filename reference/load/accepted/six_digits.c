// Prints six significant digits, as in 1.23457e+08. This is also what C++ does by default.
#include <stdio.h>

int main(void) {
    int bandwidth, count;
    if (scanf("%d %d", &bandwidth, &count) != 2) return 1;
    double total = 0;
    for (int i = 0; i < count; i++) {
        double seconds, speed;
        if (scanf("%lf %lf", &seconds, &speed) != 2) return 1;
        total += seconds * speed;
    }
    printf("%g\n", total / bandwidth);
    return 0;
}

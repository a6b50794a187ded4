// Keeps the total in an unsigned 32-bit integer.
#include <cstdio>

int main() {
    unsigned p, n, s, v, total = 0;
    std::scanf("%u %u", &p, &n);
    while (n--) {
        std::scanf("%u %u", &s, &v);
        total += s * v;
    }
    std::printf("%f\n", 1.0 * total / p);
}

// The line is never idle, so the time is the total size divided by the bandwidth.
#include <iomanip>
#include <iostream>

int main() {
    int bandwidth, count;
    std::cin >> bandwidth >> count;
    long long total = 0;
    for (int i = 0; i < count; i++) {
        long long seconds, speed;
        std::cin >> seconds >> speed;
        total += seconds * speed;
    }
    std::cout << std::fixed << std::setprecision(9) << static_cast<double>(total) / bandwidth << '\n';
}

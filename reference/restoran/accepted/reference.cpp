// Dynamic programming over the last chosen location. All locations have the same reach, so whatever a
// location shares with earlier choices it shares with the latest of them.
#include <bitset>
#include <cstdlib>
#include <iostream>
#include <vector>

int main() {
    int reach, restaurants, count;
    std::cin >> reach >> restaurants >> count;
    std::vector<int> buildings(count);
    for (int &home : buildings) std::cin >> home;
    // Location 0 stands for "none chosen yet".
    std::vector<std::bitset<30>> serves(count + 1);
    for (int location = 1; location <= count; location++) {
        int spot;
        std::cin >> spot;
        for (int i = 0; i < count; i++) serves[location][i] = std::abs(buildings[i] - spot) <= reach;
    }

    // best[left][last]: the most buildings that `left` more locations, all after `last`, can add.
    std::vector<std::vector<int>> best(restaurants + 1, std::vector<int>(count + 1)), next = best;
    for (int left = 1; left <= restaurants; left++) {
        for (int last = 0; last + left <= count; last++) {
            // Going down lets the smallest number win a tie.
            for (int then = count - left + 1; then > last; then--) {
                int gain = static_cast<int>((serves[then] & ~serves[last]).count()) + best[left - 1][then];
                if (gain >= best[left][last]) {
                    best[left][last] = gain;
                    next[left][last] = then;
                }
            }
        }
    }

    for (int left = restaurants, last = 0; left > 0; left--) {
        last = next[left][last];
        std::cout << last << '\n';
    }
}

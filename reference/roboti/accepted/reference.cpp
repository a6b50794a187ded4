// A robot can leave along a row or a column only if it is the outermost one there.
#include <iostream>
#include <map>
#include <set>
#include <string>
#include <vector>

int main() {
    int count;
    std::cin >> count;
    std::vector<std::pair<int, int>> robots(count);
    std::map<int, std::set<int>> rows, columns;
    for (auto &[x, y] : robots) {
        std::cin >> x >> y;
        rows[y].insert(x);
        columns[x].insert(y);
    }

    std::string plan;
    for (const auto &[x, y] : robots) {
        if (x == *rows[y].begin()) {
            plan += 'L';
        } else if (x == *rows[y].rbegin()) {
            plan += 'R';
        } else if (y == *columns[x].rbegin()) {
            plan += 'U';
        } else if (y == *columns[x].begin()) {
            plan += 'D';
        } else {
            plan = "-1";
            break;
        }
    }
    std::cout << plan << '\n';
}

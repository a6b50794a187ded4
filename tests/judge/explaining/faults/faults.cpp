#include <bits/stdc++.h>
#define FOR(i, n) for (int i = 0; i < (n); i++)
using namespace std;
struct Node { int value; Node *next; };
int sign(int n) { if (n < 0) return -1; } // 1: The function at line # ends without returning a value.
void walk(vector<vector<int>> &next, int at) {
    for (int other : next[at])
        walk(next, other); // 2: The call on line # goes ever deeper
}
int main() {
    int k, fixed[5] = {};
    cin >> k;
    vector<int> a(10), b(10), none;
    vector<vector<int>> next = {{1}, {0}};
    string s = "a[0]";
    stack<int> pile;
    set<int> keys;
    map<int, int> table;
    Node node = {1, nullptr};
    auto [one, two] = pair(1, 2);
    if (k == 1) cout << sign(k);
    if (k == 2) walk(next, 0);
    if (k == 3) FOR(i, 10) b[i] = b[i] + a[i + 1]; // 3: Line # reads a[10], and a has 10 elements.
    if (k == 4) cin >> none[0]; // 4: Line # writes none[0], and none is empty.
    if (k == 5) cout << next[1][k]; // 5: Line # reads next[1][5], and next[1] has one element.
    if (k == 6) cout << next[k][0]; // 6: Line # reads next[6], and next has 2 elements.
    if (k == 7) cout << a[1] << s[k]; // 7: On line #, s[k] lies outside s.
    if (k == 8) cout << pile.top(); // 8: Line # takes an element from a container that is empty.
    if (k == 9) cout << none.back(); // 9: Line # takes an element from a container that is empty.
    if (k == 10) cout << *keys.begin(); // 10: Line # uses an iterator beyond the ends
    if (k == 11) cout << table.at(k); // 11: Line # looks up a key that is not there.
    if (k == 12) cout << b[0] + a.at(k); // 12: Line # uses a.at(12), and a has 10 elements.
    if (k == 13) cout << none[none.size() - 1]; // 13: Line # reads none[-1], and none is empty.
    if (k == 14) cout << node.next->value; // 14: Line # uses a pointer or a reference that is null.
    if (k == 15) sort(a.begin(), a.end(), [](int x, int y) { return x <= y; }); // 15: Line # sorts with
    if (k == 16) cout << s.substr(k); // 16: Line # starts at position 16 of a string whose length is 4.
    if (k == 17) throw runtime_error("no"); // 17: Line # throws std::runtime_error, and nothing catches it.
    if (k == 18) a.resize(k - 19); // 18: Line # asks for a size that is negative
    if (k == 19) cout << stoi(s); // 19: Line # reads a number from text
    if (k == 20) for (int x : a) a.push_back(x); // 20: Line # goes on through a container after it was changed.
    if (k == 21) a.assign(9, 2e9), cout << accumulate(a.begin(), a.end(), 0); // 21: Line # computes 2000000000 + 2000000000,
    if (k == 22) cout << a[0] + fixed[k]; // 22: Line # reads fixed[22], and fixed has 5 elements.
    if (k == 23) cout << k * 1000000000000000000LL; // 23: Line # computes 23 * 1000000000000000000, which does not fit in the type long long.
    if (k == 24) a[0] = 5, cout << binary_search(a.begin(), a.end(), 3); // 24: Line # needs sorted elements
    if (k == 25) cout << *--keys.end(); // 25: Line # uses an iterator beyond the ends
    if (k == 26) cout << a[b[k - 26] + k]; // 26: Line # reads a[26], and a has 10 elements.
}

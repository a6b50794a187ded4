// Sudija's stand-in for the header that generators for petljapub include: the same names, other random numbers.
#pragma once
#include <bits/stdc++.h>
using namespace std;

extern int rand_seed, test_count;
void gen_test(int, ostream &);

namespace tgen_ {
// The engine's numbers are fixed by the standard and a distribution's are not, so none is used.
mt19937_64 engine;

template <class T> T between(T least, T most) {
    uint64_t span = uint64_t(most) - uint64_t(least) + 1;
    return T(uint64_t(least) + (span ? engine() % span : engine()));
}

template <class Draw> auto many(int count, Draw draw) {
    vector<decltype(draw())> drawn;
    while (count-- > 0) drawn.push_back(draw());
    return drawn;
}

string letters(int count, char first, int kinds) {
    auto drawn = many(count, [=] { return char(first + between(0, kinds - 1)); });
    return {drawn.begin(), drawn.end()};
}

template <class Row> void print(const Row &row, ostream &out, bool bare, bool one_line) {
    if (!bare) out << row.size() << '\n';
    for (size_t at = 0; at < row.size(); at++) out << row[at] << (!one_line ? "\n" : at + 1 < row.size() ? " " : "");
    if (one_line) out << '\n';
}
}

int random_value(int least, int most) { return tgen_::between(least, most); }
long long random_value(long long least, long long most) { return tgen_::between(least, most); }
double random_value(double least, double most) { return least + (most - least) * ldexp(tgen_::engine() >> 11, -53); }
unsigned long random_value_ul(unsigned long least, unsigned long most) { return tgen_::between(least, most); }
unsigned long long random_value_ull(unsigned long long least, unsigned long long most) {
    return tgen_::between(least, most);
}
bool random_bool(int chances = 1, int of = 2) { return random_value(0, of - 1) < chances; }
int random_index(int size) { return random_value(0, size - 1); }
int random_around_up(int x, double part = 0.2) { return tgen_::between<int>(x, lround(x + x * part)); }
int random_around_down(int x, double part = 0.2) { return tgen_::between<int>(lround(x - x * part), x); }
int random_around(int x, double part = 0.2) { return tgen_::between<int>(lround(x - x * part), lround(x + x * part)); }
template <class T> const T &random_element(const vector<T> &among) { return among.at(random_index(among.size())); }

pair<int, int> random_pair(int least, int most, bool may_be_equal = false) {
    int first = random_value(least, most), second = random_value(least, most - !may_be_equal);
    return {first, second + (!may_be_equal && second >= first)};
}

template <class T> vector<T> random_array(int count, T least, T most) {
    return tgen_::many(count, [&] { return T(random_value(least, most)); });
}
vector<unsigned long> random_array_ull(int count, unsigned long least, unsigned long most) {
    return tgen_::many(count, [&] { return tgen_::between(least, most); });
}
vector<unsigned long long> random_array_ull(int count, unsigned long long least, unsigned long long most) {
    return tgen_::many(count, [&] { return tgen_::between(least, most); });
}
template <class A, class B, class C> auto random_sorted_array(int count, A first, B least_step, C most_step) {
    auto steps = random_array<common_type_t<A, B, C>>(count, least_step, most_step);
    if (count) steps[0] = first;
    partial_sum(steps.begin(), steps.end(), steps.begin());
    return steps;
}

// Floyd's sampling.
vector<int> random_subset(int count, int least, int most, bool sorted = false) {
    assert(0 <= count && count <= 1LL + most - least);
    set<int> chosen;
    for (long long top = 1LL + most - count; top <= most; top++)
        if (!chosen.insert(random_value(least, int(top))).second) chosen.insert(top);
    vector<int> subset(chosen.begin(), chosen.end());
    for (int at = 1; !sorted && at < count; at++) swap(subset[at], subset[random_value(0, at)]);
    return subset;
}

string random_string_lower(int length, int kinds = 26) { return tgen_::letters(length, 'a', kinds); }
string random_string_upper(int length, int kinds = 26) { return tgen_::letters(length, 'A', kinds); }
string random_string_alpha(int length, int kinds = 26) {
    string word = random_string_lower(length, kinds);
    for (char &letter : word) letter = random_bool() ? toupper(letter) : letter;
    return word;
}
string random_string_alpha_(int shortest, int longest, int kinds = 26) {
    return random_string_alpha(random_value(shortest, longest), kinds);
}
string random_string_digits(int length, int kinds = 10) {
    string leading = tgen_::letters(1, '1', kinds - 1);
    return leading + tgen_::letters(length - 1, '0', kinds);
}
string random_sentence(int fewest = 2, int most = 10, int shortest = 1, int longest = 10) {
    string sentence;
    for (int left = random_value(fewest, most); left--;) {
        string word = random_string_lower(random_value(shortest, longest));
        if (sentence.empty() || random_bool(1, 4)) word[0] = toupper(word[0]);
        sentence += word + (!left ? string(1, ".!?"[random_index(3)]) : random_bool(1, 5) ? ", " : " ");
    }
    return sentence;
}

bool isLeap(int year) { return year % (year % 100 ? 4 : 400) == 0; }
int daysInMonth(int month, int year) { return month == 2 ? 28 + isLeap(year) : 30 + (month + month / 8) % 2; }
tuple<int, int, int> random_time() { return {random_index(24), random_index(60), random_index(60)}; }
tuple<int, int, int> random_angle() { return {random_index(360), random_index(60), random_index(60)}; }
tuple<int, int, int> random_date(int first_year = 1900, int last_year = 2100) {
    int year = random_value(first_year, last_year), month = random_value(1, 12);
    return {year, month, random_value(1, daysInMonth(month, year))};
}

template <class T> void print_array(const vector<T> &row, ostream &out, bool bare = false) {
    tgen_::print(row, out, bare, false);
}
template <class T> void print_array_inline(const vector<T> &row, ostream &out, bool bare = false) {
    tgen_::print(row, out, bare, true);
}
void print_array(const vector<double> &row, ostream &out, bool bare, int decimals) {
    print_array(row, out << fixed << showpoint << setprecision(decimals), bare);
}
void print_array_inline(const vector<double> &row, ostream &out, bool bare, int decimals) {
    print_array_inline(row, out << fixed << showpoint << setprecision(decimals), bare);
}

vector<int> sizes(int small_count, int small, int large_count, int large) {
    auto all = tgen_::many(small_count, [=] { return random_around(small); });
    while (large_count-- > 0) all.push_back(random_around_up(large));
    return all;
}
vector<int> sizes_n(int small, int large) { return sizes(small, 100, large, 20000); }
vector<int> sizes_nlogn(int small, int large) { return sizes_n(small, large); }
vector<int> sizes_n2(int small, int large) { return sizes(small, 50, large, 2000); }
vector<int> sizes_n3(int small, int large) { return sizes(small, 10, large, 100); }

int main(int, char **arguments) {
    tgen_::engine.seed(rand_seed);
    for (int number = 1; number <= test_count; number++) {
        ofstream test(arguments[1] + string(number < 10 ? "_0" : "_") + to_string(number) + ".in");
        gen_test(number, test);
        if (!test.flush()) return 1;
    }
}

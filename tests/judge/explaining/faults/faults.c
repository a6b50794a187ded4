#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int a[10], b[20], grid[3][4];
int down(int n) {
    return down(n + 1) + a[n % 10]; // 1: The call on line # goes ever deeper
}
int main(void) {
    int k, *nothing = NULL, *heap = malloc(5 * sizeof(int)), sum = 0;
    char word[4];
    if (scanf("%d", &k) != 1) return 1;
    if (k == 1) sum = down(0);
    if (k == 2) sum = b[k] + a[k + 8] + b[k + 8]; // 2: Line # reads a[10], and a has 10 elements.
    if (k == 3) a[k - 4] = b[k]; // 3: Line # writes a[-1], and a has 10 elements.
    if (k == 4) sum = grid[k - 2][k]; // 4: Line # reads grid[k - 2][4], and grid[k - 2] has 4 elements.
    if (k == 5) heap[k] = a[k]; // 5: On line #, heap[k] lies outside heap.
    if (k == 6) sum = *nothing; // 6: Line # uses a pointer or a reference that is null.
    if (k == 7) sum = 1 / (k - 7); // 7: Line # divides by zero.
    if (k == 8) sum = k * 500000000; // 8: Line # computes 8 * 500000000, which does not fit in the type int.
    assert(k != 9); // 9: The assertion on line # is false.
    if (k == 10) sprintf(word, "%d%d", k, k + a[0]); // 10: Line # reaches outside an array
    if (k == 11) free(heap), sum = heap[0]; // 11: Line # uses memory that was already given back.
    if (k == 12) sum = k * 500000000;
    if (k == 12) sum = a[k]; // 12: Line # reads a[12], and a has 10 elements.
    if (k == 13) sum = 1 << (k * 3); // 13: Line # shifts a number by 39 bits
    if (k == 14) scanf("%d", &a[k]); // 14: Line # writes a[14], and a has 10 elements.
    if (k == 15) sum = a[k - 15] + heap[k - 10]; // 15: On line #, heap[k - 10] lies outside heap.
    printf("%d\n", sum);
}

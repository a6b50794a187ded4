// Compares every robot with every other to see which sides are blocked.
#include <stdbool.h>
#include <stdio.h>

enum { MOST_ROBOTS = 1000 };

static int x[MOST_ROBOTS], y[MOST_ROBOTS];
static char plan[MOST_ROBOTS + 1];

int main(void) {
    int count;
    if (scanf("%d", &count) != 1) return 1;
    for (int i = 0; i < count; i++)
        if (scanf("%d %d", &x[i], &y[i]) != 2) return 1;

    for (int i = 0; i < count; i++) {
        bool left = true, right = true, up = true, down = true;
        for (int j = 0; j < count; j++) {
            if (y[j] == y[i] && x[j] < x[i]) left = false;
            if (y[j] == y[i] && x[j] > x[i]) right = false;
            if (x[j] == x[i] && y[j] > y[i]) up = false;
            if (x[j] == x[i] && y[j] < y[i]) down = false;
        }
        if (!left && !right && !up && !down) {
            puts("-1");
            return 0;
        }
        plan[i] = left ? 'L' : right ? 'R' : up ? 'U' : 'D';
    }
    puts(plan);
    return 0;
}

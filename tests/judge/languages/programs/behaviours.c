/* Like its twins in the other languages: reads a behaviour and a number, acts it out, and prints "ok". */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static volatile char table[600 << 20];
static volatile long sink;

static long depth(long n) {
    if (n == 0) return 0;
    long below = depth(n - 1);
    sink = below;
    return below + 1;
}

static void touch(volatile char *memory, long mib) {
    for (long i = 0; i < mib << 20; i += 4096) memory[i] = 1;
}

static void *spin(void *for_ever) {
    while (for_ever) sink = sink + 1;
    return NULL;
}

__attribute__((noinline)) static void use_local_array(void) {
    volatile char array[400 << 20];
    touch(array, 1);
}

static void *recurse(void *n) {
    sink = depth(*(long *)n);
    return NULL;
}

int main(void) {
    char what[20];
    long n;
    pthread_t thread;
    if (scanf("%19s %ld", what, &n) != 2) return 9;
#define ON(name) if (!strcmp(what, name))
    ON("fill") touch((char *)malloc(n << 20), n);
    ON("static") touch(table, n);
    ON("stream") for (char line[256]; fgets(line, sizeof line, stdin);) continue;
    ON("recurse") if (depth(n) != n) return 9;
    ON("thread-recurse") if (pthread_create(&thread, NULL, recurse, &n) || pthread_join(thread, NULL)) return 9;
    ON("local") use_local_array();
    ON("drip") for (;;) puts(""), fflush(stdout);
    ON("spin") spin(what);
    ON("sleep") sleep(n);
    ON("threads") for (int i = 0; i < 4; i++) pthread_create(&thread, NULL, spin, n ? what : NULL);
    ON("threads") pthread_join(thread, NULL);
    ON("blank") for (;;) fwrite(memset((char *)table, '\n', 4096), 1, 4096, stdout);
    ON("stderr") fwrite((char *)table, 1, n << 20, stderr);
    puts("ok");
    fflush(stdout);
    ON("pause") sink = system("pause");
    ON("crash") sink = *(volatile int *)n;
    ON("divide") sink = 7 / n;
    ON("exit") return n;
    return 0;
}

/* A key is the next character of the input, and the screen stays as it is. */
#ifndef SUDIJA_CONIO_H
#define SUDIJA_CONIO_H
#include <stdio.h>
static inline int getch(void) { int key = getchar(); return key == EOF ? '\r' : key; }
/* No and yes by turns, which ends both a loop that drains the keys and one that waits for a key. */
static inline int kbhit(void) { static int calls; return calls++ & 1; }
#define _getch getch
#define getche getch
#define _getche getch
#define _kbhit kbhit
#define putch putchar
#define _putch putchar
#define cprintf printf
#endif

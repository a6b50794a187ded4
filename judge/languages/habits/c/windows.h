/* What console programs use of it. Nothing waits, and nothing changes the output. */
#ifndef SUDIJA_WINDOWS_H
#define SUDIJA_WINDOWS_H
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
typedef int BOOL;
typedef unsigned char BYTE;
typedef unsigned short WORD;
typedef unsigned DWORD, UINT;
typedef long long LONGLONG;
typedef unsigned long long ULONGLONG;
typedef void *HANDLE;
typedef struct { short X, Y; } COORD;
#define TRUE 1
#define FALSE 0
#define CP_UTF8 65001
enum { FOREGROUND_BLUE = 1, FOREGROUND_GREEN = 2, FOREGROUND_RED = 4, FOREGROUND_INTENSITY = 8 };
enum { BACKGROUND_BLUE = 16, BACKGROUND_GREEN = 32, BACKGROUND_RED = 64, BACKGROUND_INTENSITY = 128 };
#define STD_OUTPUT_HANDLE ((DWORD)-11)
#define ZeroMemory(start, size) memset(start, 0, size)
static inline void Sleep(DWORD milliseconds) {}
static inline BOOL Beep(DWORD hertz, DWORD milliseconds) { return TRUE; }
static inline DWORD GetTickCount(void) { return (DWORD)(clock() / (CLOCKS_PER_SEC / 1000)); }
static inline HANDLE GetStdHandle(DWORD which) { return 0; }
static inline BOOL SetConsoleTitle(const void *title) { return TRUE; }
static inline BOOL SetConsoleCP(UINT page) { return TRUE; }
static inline BOOL SetConsoleOutputCP(UINT page) { return TRUE; }
static inline BOOL SetConsoleTextAttribute(HANDLE console, WORD colors) { return TRUE; }
static inline BOOL SetConsoleCursorPosition(HANDLE console, COORD position) { return TRUE; }
#endif

/* Stands for the headers of a new Visual Studio project, and for those that are included out of habit. */
#ifndef SUDIJA_PLATFORM_H
#define SUDIJA_PLATFORM_H
#include <stdio.h>
#define _tmain main
#define _T(text) text
#define _tprintf printf
typedef char TCHAR, _TCHAR;
#endif

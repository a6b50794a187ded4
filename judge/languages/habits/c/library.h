/* Microsoft's C library, and gets. A flag turns each name that a program lacks into windows_NAME. */
#ifndef SUDIJA_LIBRARY_H
#define SUDIJA_LIBRARY_H
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef int windows_errno_t;

static inline char *windows_gets_s(char *line, size_t size) {
    size_t length = 0;
    int next;
    while ((next = getchar_unlocked()) != EOF && next != '\n')
        if (length + 1 < size) line[length++] = (char)next;
    if (next == EOF && !length) return NULL;
    line[length] = 0;
    return line;
}
static inline char *windows_gets(char *line) { return windows_gets_s(line, (size_t)-1); }
static inline int windows_getch(void) { int key = getchar(); return key == EOF ? '\r' : key; }

/* After the pointer of each %c, %s and %[ comes a size, which scanf must not see. */
static inline int windows_scan(FILE *file, const char *text, const char *format, va_list given) {
    void *p[32] = {0};
    int count = 0;
    for (const char *at = format; (at = strchr(at, '%')) && *++at && count < 32; at++) {
        int stored = *at != '%' && *at != '*';
        at += strspn(at, "*0123456789hlLjzt");
        if (!*at) break;
        if (stored) p[count++] = va_arg(given, void *);
        if (stored && strchr("cs[", *at)) (void)va_arg(given, unsigned);
        if (*at == '[' && !(at = strchr(at + (at[1] == '^' ? 3 : 2), ']'))) break;
    }
#define WINDOWS_8(n) p[n], p[n + 1], p[n + 2], p[n + 3], p[n + 4], p[n + 5], p[n + 6], p[n + 7]
#define WINDOWS_32 WINDOWS_8(0), WINDOWS_8(8), WINDOWS_8(16), WINDOWS_8(24)
    return file ? fscanf(file, format, WINDOWS_32) : sscanf(text, format, WINDOWS_32);
}
#define WINDOWS_SCAN(file, text) \
    va_list given; \
    va_start(given, format); \
    int result = windows_scan(file, text, format, given); \
    va_end(given); \
    return result
static inline int windows_scanf_s(const char *format, ...) { WINDOWS_SCAN(stdin, NULL); }
static inline int windows_fscanf_s(FILE *file, const char *format, ...) { WINDOWS_SCAN(file, NULL); }
static inline int windows_sscanf_s(const char *text, const char *format, ...) { WINDOWS_SCAN(NULL, text); }

static inline int windows_sprintf_s(char *to, size_t size, const char *format, ...) {
    va_list given;
    va_start(given, format);
    int result = vsnprintf(to, size, format, given);
    va_end(given);
    return result;
}
static inline int windows_strncpy_s(char *to, size_t size, const char *from, size_t most) {
    size_t length = strnlen(from, most < size ? most : size - 1);
    memmove(to, from, length);
    to[length] = 0;
    return 0;
}
static inline int windows_strcpy_s(char *to, size_t size, const char *from) {
    return windows_strncpy_s(to, size, from, size);
}
static inline int windows_strcat_s(char *to, size_t size, const char *from) {
    return windows_strcpy_s(to + strlen(to), size - strlen(to), from);
}
static inline int windows_memcpy_s(void *to, size_t size, const void *from, size_t count) {
    return count > size ? ERANGE : (memcpy(to, from, count), 0);
}
static inline int windows_fopen_s(FILE **file, const char *name, const char *mode) {
    return (*file = fopen(name, mode)) ? 0 : errno;
}
static inline int windows_freopen_s(FILE **file, const char *name, const char *mode, FILE *stream) {
    return (*file = freopen(name, mode, stream)) ? 0 : errno;
}

static inline char *windows_strrev(char *text) {
    for (size_t left = 0, right = strlen(text); left + 1 < right; left++, right--) {
        char kept = text[left];
        text[left] = text[right - 1];
        text[right - 1] = kept;
    }
    return text;
}
static inline char *windows_strupr(char *text) {
    for (char *at = text; *at; at++) *at = (char)toupper((unsigned char)*at);
    return text;
}
static inline char *windows_strlwr(char *text) {
    for (char *at = text; *at; at++) *at = (char)tolower((unsigned char)*at);
    return text;
}
static inline char *windows__ui64toa(unsigned long long number, char *text, int base) {
    char *at = text;
    do *at++ = "0123456789abcdefghijklmnopqrstuvwxyz"[number % base];
    while (number /= base);
    *at = 0;
    return windows_strrev(text);
}
/* Only base 10 has a sign. The others show the bits. */
static inline char *windows__i64toa(long long number, char *text, int base) {
    if (base != 10) return windows__ui64toa(number, text, base);
    sprintf(text, "%lld", number);
    return text;
}
static inline char *windows_itoa(int number, char *text, int base) {
    return windows__i64toa(base == 10 ? (long long)number : (long long)(unsigned)number, text, base);
}
static inline int windows__itoa_s(int number, char *text, size_t size, int base) {
    return !windows_itoa(number, text, base);
}
static inline long long windows__atoi64(const char *text) {
    long long number = 0;
    return sscanf(text, "%lld", &number) == 1 ? number : 0;
}

#define windows_clrscr() ((void)0)
#define windows__sleep(milliseconds) ((void)0)
#define windows__getch windows_getch
#define windows_getche windows_getch
#define windows__getche windows_getch
#define windows__itoa windows_itoa
#define windows_ltoa windows_itoa
#define windows__ltoa windows_itoa
#define windows__strrev windows_strrev
#define windows__strupr windows_strupr
#define windows__strlwr windows_strlwr
#define windows__strupr_s(text, ...) (!windows_strupr(text))
#define windows__strlwr_s(text, ...) (!windows_strlwr(text))
#define windows_stricmp strcasecmp
#define windows__stricmp strcasecmp
#define windows_strcmpi strcasecmp
#define windows__strcmpi strcasecmp
#define windows_strnicmp strncasecmp
#define windows__strnicmp strncasecmp
#define windows__strdup strdup
#define windows_strtok_s strtok_r
#define windows_strnlen_s strnlen
#define windows_printf_s printf
#define windows_fprintf_s fprintf
#define windows__getchar_nolock getchar_unlocked
#define windows__putchar_nolock putchar_unlocked
#define windows__abs64 __builtin_llabs
#define windows___popcnt __builtin_popcount
#define windows___popcnt64 __builtin_popcountll
#define windows___max(a, b) ((a) > (b) ? (a) : (b))
#define windows___min(a, b) ((a) < (b) ? (a) : (b))
#define windows__countof(array) (sizeof(array) / sizeof((array)[0]))

#ifdef __cplusplus
/* In C++, an array tells its own size. */
template <size_t N> char *windows_gets_s(char (&line)[N]) { return windows_gets_s(line, N); }
template <size_t N> int windows_strcpy_s(char (&to)[N], const char *from) { return windows_strcpy_s(to, N, from); }
template <size_t N> int windows_strcat_s(char (&to)[N], const char *from) { return windows_strcat_s(to, N, from); }
template <size_t N> int windows_strncpy_s(char (&to)[N], const char *from, size_t most) {
    return windows_strncpy_s(to, N, from, most);
}
template <size_t N> int windows__itoa_s(int number, char (&text)[N], int base) {
    return windows__itoa_s(number, text, N, base);
}
template <size_t N, class... Values> int windows_sprintf_s(char (&to)[N], const char *format, Values... values) {
    return windows_sprintf_s(to, N, format, values...);
}
namespace std { using ::windows_gets; }
#endif
#endif

/* The little of a C library that the kit brings. Output and exit go to the host by semihosting. */
#pragma once
#include <stdarg.h>
#include <stddef.h>

/* Sends text to `put`. Knows %c, %s, %d, %i, %u, %x, %X, %p and %%, with flags - and 0, a width, and l or z. */
int vformat(void (*put)(char), const char *format, va_list arguments);

void semihosting_write(const char *bytes, size_t count);
_Noreturn void semihosting_exit(int status);

int printf(const char *format, ...) __attribute__((format(printf, 1, 2)));
int puts(const char *text);
int putchar(int character);
_Noreturn void exit(int status);

void *memcpy(void *to, const void *from, size_t count);
void *memmove(void *to, const void *from, size_t count);
void *memset(void *to, int value, size_t count);
int memcmp(const void *a, const void *b, size_t count);
size_t strlen(const char *text);
int strcmp(const char *a, const char *b);

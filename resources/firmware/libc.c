/* The standard functions in runtime.h, for firmware that links no C library. */
#include "runtime.h"

static void put(char character) { semihosting_write(&character, 1); }

int putchar(int character)
{
    put(character);
    return (unsigned char)character;
}

int puts(const char *text)
{
    semihosting_write(text, strlen(text));
    return putchar('\n');
}

int printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int count = vformat(put, format, arguments);
    va_end(arguments);
    return count;
}

void exit(int status) { semihosting_exit(status); }

void *memcpy(void *to, const void *from, size_t count)
{
    for (size_t i = 0; i < count; i++) ((char *)to)[i] = ((const char *)from)[i];
    return to;
}

void *memmove(void *to, const void *from, size_t count)
{
    if (to <= from) return memcpy(to, from, count);
    while (count--) ((char *)to)[count] = ((const char *)from)[count];
    return to;
}

void *memset(void *to, int value, size_t count)
{
    while (count--) ((char *)to)[count] = value;
    return to;
}

int memcmp(const void *a, const void *b, size_t count)
{
    for (const unsigned char *x = a, *y = b; count--; x++, y++)
        if (*x != *y) return *x - *y;
    return 0;
}

size_t strlen(const char *text)
{
    size_t length = 0;
    while (text[length]) length++;
    return length;
}

int strcmp(const char *a, const char *b)
{
    while (*a && *a == *b) a++, b++;
    return (unsigned char)*a - (unsigned char)*b;
}

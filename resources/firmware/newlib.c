/* The system calls that newlib needs, for firmware that links it in place of libc.c. */
#include <errno.h>
#include <sys/stat.h>

#include "runtime.h"

extern char __heap_start[], __heap_end[];

void *_sbrk(ptrdiff_t increment)
{
    static char *top = __heap_start;
    if (increment > __heap_end - top) {
        errno = ENOMEM;
        return (void *)-1;
    }
    top += increment;
    return top - increment;
}

int _write(int, const char *bytes, int count)
{
    semihosting_write(bytes, count);
    return count;
}

/* Every file is the console, which makes standard output line-buffered. */
int _fstat(int, struct stat *status)
{
    *status = (struct stat){.st_mode = S_IFCHR};
    return 0;
}

int _isatty(int) { return 1; }
int _read(int, char *, int) { return 0; }
int _lseek(int, int, int) { return -1; }
int _close(int) { return -1; }
int _getpid(void) { return 1; }
int _kill(int, int signal) { semihosting_exit(128 + signal); }
void _exit(int status) { semihosting_exit(status); }
void _fini(void) {}

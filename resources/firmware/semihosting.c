/* Console and exit by Arm semihosting. On a board these need a debugger; without one they fault. */
#include <stdint.h>

#include "runtime.h"

enum { SYS_WRITEC = 0x03, SYS_EXIT_EXTENDED = 0x20, APPLICATION_EXIT = 0x20026 };

static void call_host(uint32_t operation, const void *parameter)
{
    register uint32_t r0 __asm__("r0") = operation;
    register const void *r1 __asm__("r1") = parameter;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

void semihosting_write(const char *bytes, size_t count)
{
    while (count--) call_host(SYS_WRITEC, bytes++);
}

void semihosting_exit(int status)
{
    const uint32_t reason[] = {APPLICATION_EXIT, status};
    for (;;) call_host(SYS_EXIT_EXTENDED, reason);
}

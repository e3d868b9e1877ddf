#include "harness.h"

const volatile struct Arguments arguments = {"@arguments@", 1};
__attribute__((aligned(512))) void (*vector_table[128])(void);

int semihost(int operation, const void *argument)
{
    register int r0 __asm__("r0") = operation;
    register const void *r1 __asm__("r1") = argument;
    ASM("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

int open_console(void) { return semihost(0x01, (uint32_t[]){(uint32_t) ":tt", 4, 3}); }

void print_checksum(const uint32_t *words, uint32_t bytes)
{
    uint32_t sum = 0;
    for (uint32_t i = 0; i < bytes / 4; i++) sum = mix(sum, words[i]);
    printf("checksum %08lx\n", sum);
}

uint32_t random_word(void)
{
    static uint32_t state;
    if (!state) state = arguments.seed * 0x9e3779b1;
    state ^= state << 13;
    state ^= state >> 17;
    return state ^= state << 5;
}

__attribute__((weak)) uint32_t on_exception(Frame *frame, uint32_t)
{
    printf("\nunexpected exception %lu at %08lx, CFSR %08lx\n", MRS(ipsr), frame->pc, SCB->CFSR);
    exit(99);
}

__attribute__((naked)) static void enter(void)
{
    ASM("tst lr, #4; ite eq; mrseq r0, msp; mrsne r0, psp; mov r1, lr; bl on_exception; bx r0");
}

__attribute__((constructor)) static void take_exceptions(void)
{
    for (int i = 0; i < 128; i++) vector_table[i] = enter;
    SCB->VTOR = (uint32_t)vector_table;
}

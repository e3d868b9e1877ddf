/* For programs that run unchanged here and on QEMU's Cortex-M4F: they touch no peripheral. */
#pragma once
#include "runtime.h"
#include "stm32l476.h"

#define WORD(address) (*(Register *)(address))
#define PRIORITY(exception) \
    (*((exception) < IRQ0 ? (volatile uint8_t *)&SCB->SHPR1 + (exception)-4 : NVIC->IPR + (exception)-IRQ0))
#define STIR WORD(0xE000EF00)
#define FPCCR WORD(0xE000EF34)
#define FPCAR WORD(0xE000EF38)
#define FPDSCR WORD(0xE000EF3C)

#define ASM __asm__ volatile
#define MRS(name) ({ uint32_t value_; ASM("mrs %0, " #name : "=r"(value_)); value_; })
#define MSR(name, value) ASM("msr " #name ", %0; isb" ::"r"(value) : "memory")
/* A write whose effect, an exception included, is complete before the next statement. */
#define POKE(register, value) ASM("str %1, [%0]; dsb; isb" ::"r"(&(register)), "r"(value) : "memory")

enum { NMI = 2, HARD_FAULT, MEM_MANAGE, BUS_FAULT, USAGE_FAULT, SVCALL = 11, PENDSV = 14, SYSTICK, IRQ0 };

typedef struct {
    uint32_t r0, r1, r2, r3, r12, lr, pc, xpsr, s[16], fpscr;
} Frame;

/* In SRAM, and every entry leads to on_exception. */
extern void (*vector_table[128])(void);

/* Returns the EXC_RETURN to leave by. The default reports the exception and exits with 99. */
uint32_t on_exception(Frame *frame, uint32_t exc_return);

int semihost(int operation, const void *argument);
int open_console(void);

static inline uint32_t mix(uint32_t sum, uint32_t word) { return (sum << 5 | sum >> 27) * 31 + word; }
void print_checksum(const uint32_t *words, uint32_t bytes);

/* The test writes these into the ELF file. */
extern const volatile struct Arguments {
    char name[60];
    uint32_t seed;
} arguments;

uint32_t random_word(void);
static inline uint32_t random_below(uint32_t limit) { return (random_word() >> 4) % limit; }

static inline void start_cycle_counter(void)
{
    DEMCR |= DEMCR_TRCENA;
    DWT->CTRL |= DWT_CTRL_CYCCNTENA;
}

/* Exception scenarios. The test picks one by name, and compares what it traces with what QEMU traces. */
#pragma once
#include "harness.h"

typedef struct {
    const char *name;
    void (*run)(void);
} Scenario;

/* Runs many times over, so that it gets compiled, unless it ends in exit() or lockup. */
#define SCENARIO(name) \
    static void name(void); \
    __attribute__((section("scenarios"), used)) static const Scenario name##_entry = {#name, name}; \
    static void name(void)

/* Adds to a checksum, and prints in the first and the last repeat; with a seed, where repeats differ, in all. */
#define TRACE(label, ...) trace(label, (uint32_t[]){__VA_ARGS__}, sizeof((uint32_t[]){__VA_ARGS__}) / 4)
void trace(const char *label, const uint32_t *values, int count);

#define EXPECT(actual, expected) expect(#actual, __LINE__, actual, expected)
void expect(const char *what, int line, uint32_t actual, uint32_t expected);

/* Runs assembler code that may fault, with r0 and r1 given. After a fault it goes on behind it. Yields r0. */
#define ATTEMPT(code, first, second) ({ \
    uint32_t first_ = (uint32_t)(first), second_ = (uint32_t)(second); \
    register uint32_t r0 __asm__("r0") = first_, r1 __asm__("r1") = second_; \
    ASM("adr.w r12, 9f; movs r2, #2; movs r3, #3; cmp r2, r3\n" code "\n.balign 4; 9:" \
        : "+r"(r0), "+r"(r1) :: "r2", "r3", "r12", "lr", "cc", "memory"); \
    r0; })

/* Called in each handler after its entry has been traced. It may change `leave_by`. */
extern void (*volatile hook)(int exception, Frame *frame);
extern volatile uint32_t leave_by;

/* What the latest exception found. Fault status registers are cleared for the next. */
extern volatile struct Taken {
    uint32_t count, exception, exc_return, cfsr, hfsr;
} taken;

void pend(int exception);
void trace_state(const char *label);
/* Calls `work` in Thread mode with these PSP and CONTROL, and comes back privileged on the main stack. */
void call_with(void (*work)(void), uint32_t psp, uint32_t control);
void enable_faults(void);
/* `size` is a power of two; `attributes` has XN, AP and SRD in their places. */
void set_region(int number, uint32_t base, uint32_t size, uint32_t attributes);
/* Regions 0 and 1 open flash and SRAM to everyone, except for ARENA. */
void enable_mpu(uint32_t control);

enum { UNMAPPED = 0x30000000, ARENA = 0x20012000, ARENA_BYTES = 0x2000, PROCESS_STACK = 0x20015000 };
enum { NPRIV = 1, SPSEL = 2, FPCA = 4, THUMB = 1 << 24, ASPEN = 1u << 31, LSPEN = 1 << 30, LSPACT = 1 };
enum { NMIPENDSET = 1u << 31, PENDSVSET = 1 << 28, PENDSVCLR = 1 << 27, PENDSTSET = 1 << 26, PENDSTCLR = 1 << 25 };
enum { NONBASETHRDENA = 1, USERSETMPEND = 2, UNALIGN_TRP = 8, DIV_0_TRP = 16, BFHFNMIGN = 256, STKALIGN = 512 };
enum { HFNMIENA = 2, PRIVDEFENA = 4, XN = 1 << 28 };
enum { NO_ACCESS = 0, PRIVILEGED = 1 << 24, USER_READS = 2 << 24, FULL_ACCESS = 3 << 24, READ_ONLY = 6 << 24 };
enum { RETURN = 0x47704770 }; /* Twice BX LR. */

/* Interrupts whatever it is linked with at uneven, short intervals, and logs each point in SRAM2. */
#include "harness.h"

IN_SRAM2 static struct {
    uint32_t count, checksum;
    struct {
        uint32_t pc, xpsr, cycles;
    } latest[256];
} points;

uint32_t on_exception(Frame *frame, uint32_t exc_return)
{
    uint32_t cycles = DWT->CYCCNT;
    if (MRS(ipsr) != SYSTICK) exit(99);
    points.latest[points.count++ % 256] = (typeof(*points.latest)){frame->pc, frame->xpsr, cycles};
    points.checksum = mix(mix(mix(points.checksum, frame->pc), frame->xpsr), cycles);
    /* Now and then, so that the float context is stacked lazily in the middle of things. */
    if (points.count % 4 == 0) ASM("vmov s0, %0" ::"r"(cycles) : "s0");
    SysTick->LOAD = 400 + points.checksum % 512;
    return exc_return;
}

__attribute__((constructor)) static void start(void)
{
    start_cycle_counter();
    systick_start(1000);
}

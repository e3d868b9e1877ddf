/* Runs the random halfwords of `noise` unprivileged. Each exception starts them again at another place. */
#include "harness.h"

#define HALFWORDS 1024
#define PROCESS_STACK 0x20014000
#define ROUNDS 6000

extern const uint16_t noise[HALFWORDS];
static uint16_t in_ram[HALFWORDS];
static uint32_t rounds, checksum;

uint32_t on_exception(Frame *frame, uint32_t exc_return)
{
    checksum = mix(mix(mix(checksum, MRS(ipsr)), SCB->CFSR), DWT->CYCCNT);
    if (exc_return & 4 && (uint32_t)frame - 0x20010000 < 0x7000) {
        for (int i = 0; i < 8; i++) checksum = mix(checksum, ((uint32_t *)frame)[i]);
    }
    if (++rounds == ROUNDS) exit(0);
    SCB->CFSR = ~0u;
    *(volatile uint32_t *)0xe000ef34 &= ~1u; /* FPCCR.LSPACT */

    const uint16_t *code = rounds % 8 ? noise : in_ram;
    uint32_t *fresh = (uint32_t *)PROCESS_STACK;
    for (int i = 0; i < 6; i++) fresh[i] = 0x20012000 + (mix(checksum, i) & 0xffc);
    fresh[5] = (uint32_t)&code[mix(checksum, 6) % HALFWORDS] | 1;
    fresh[6] = (uint32_t)&code[checksum % HALFWORDS];
    fresh[7] = 1 << 24 | (checksum & 0xf8000000);
    ASM("msr psp, %0\n msr control, %1" ::"r"(fresh), "r"(1));
    return 0xfffffffd;
}

int main(void)
{
    for (int i = 0; i < HALFWORDS; i++) in_ram[i] = noise[i];
    start_cycle_counter();
    systick_start(3000);
    ASM("svc 0");
    return 1;
}

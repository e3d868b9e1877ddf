/* Scenarios that a seed makes up. */
#include "scenario.h"

static const uint8_t PENDABLE[] = {NMI, PENDSV, SYSTICK, IRQ0, IRQ0 + 1, IRQ0 + 2, IRQ0 + 3, IRQ0 + 4, IRQ0 + 31};
static int actions_left;

static int any_pendable(void) { return PENDABLE[random_below(sizeof PENDABLE)]; }
static uint32_t any_priority(void) { return random_below(16) << 4; }

static void act(void);

static void act_holding_floats(void)
{
    uint32_t value = random_word();
    uint32_t outer = ATTEMPT("vmov r2, s7; vmov s7, r0; vmsr fpscr, r1; mov r0, r2", value, value & 0xf7c0009f);
    act();
    TRACE("floats", value, ATTEMPT("vmov r0, s7", 0, 0));
    ATTEMPT("vmov s7, r0", outer, 0);
}

static void act(void)
{
    if (actions_left-- <= 0) return;
    /* A fault or a call at a negative priority would lock up. */
    int negative = MRS(ipsr) == NMI || MRS(ipsr) == HARD_FAULT;
    int may_fault = !negative && !MRS(faultmask);
    uint32_t choice = random_below(20);
    TRACE("action", choice);
    switch (choice) {
    case 0: MSR(basepri, random_below(2) * any_priority()); break;
    case 1: MSR(basepri_max, any_priority()); break;
    case 2: MSR(primask, random_below(3) == 0); break;
    case 3: if (!negative) MSR(faultmask, random_below(3) == 0); break;
    case 4: POKE(NVIC->ICER[0], BIT(random_below(5))); break;
    case 5: POKE(NVIC->ISER[0], random_word()); break;
    case 6: POKE(NVIC->ICPR[0], BIT(random_below(5))); break;
    case 7: POKE(SCB->ICSR, random_below(2) ? PENDSVCLR : PENDSTCLR); break;
    case 8: POKE(WORD(NVIC->IPR), random_word() & 0xf0f0f0f0); break;
    case 9: if (may_fault) ATTEMPT("svc 0", 0, 0); break;
    case 10: if (may_fault) ATTEMPT("adr.w r12, 1f; sub sp, #4; udf 0; 1: add sp, #4", 0, 0); break;
    case 11: if (may_fault) ATTEMPT("ldr r0, [r0]", UNMAPPED, 0); break;
    case 12: case 13: act_holding_floats(); break;
    default: pend(any_pendable());
    }
    trace_state("state");
}

static void act_in_handler(int, Frame *)
{
    for (int i = random_below(4); i > 0; i--) act();
}

static void act_in_thread(void)
{
    while (actions_left > 0) act();
    MSR(basepri, 0);
    MSR(primask, 0);
    MSR(faultmask, 0);
}

SCENARIO(random_exceptions)
{
    SCB->AIRCR = SCB_AIRCR_VECTKEY | random_below(8) << 8;
    SCB->SHPR1 = random_word() & 0x00f0f0f0;
    SCB->SHPR2 = random_word() & 0xf0000000;
    SCB->SHPR3 = random_word() & 0xf0f00000;
    SCB->SHCSR = random_word() & BITS(18, 16);
    for (int irq = 0; irq < 32; irq++) NVIC->IPR[irq] = any_priority();
    NVIC->ISER[0] = ~0;
    FPCCR = ASPEN | random_below(2) * LSPEN;
    actions_left = 25;
    hook = act_in_handler;
    call_with(act_in_thread, PROCESS_STACK, random_below(2) * SPSEL);
}

enum { SPAN = 1024 };

static void probe_at_random(void)
{
    for (int i = 0; i < 8; i++) {
        /* Often at the end of a subregion, so that a multiple crosses into the next. */
        uint32_t address = ARENA + 32 * random_below(SPAN / 32) + (random_below(2) ? 28 : 4 * random_below(8));
        uint32_t choice = random_below(10);
        TRACE("probe", choice, address);
        switch (choice) {
        case 0: ATTEMPT("ldr r1, [r0]", address, 0); break;
        case 1: ATTEMPT("ldrb r1, [r0, #3]", address, 0); break;
        case 2: ATTEMPT("str r1, [r0]", address, RETURN); break;
        case 3: ATTEMPT("strh r1, [r0, #2]", address, RETURN); break;
        case 4: ATTEMPT("ldrt r1, [r0]", address, 0); break;
        case 5: ATTEMPT("strt r1, [r0]", address, RETURN); break;
        case 6: ATTEMPT("ldm r0, {r1-r3}", address, 0); break;
        case 7: ATTEMPT("strd r1, r1, [r0]", address, RETURN); break;
        case 8: ATTEMPT("vldm r0, {s0-s1}", address, 0); break;
        default: ATTEMPT("blx r0", address + 1, 0);
        }
    }
}

SCENARIO(random_mpu_regions)
{
    for (uint32_t offset = 0; offset <= SPAN; offset += 4) WORD(ARENA + offset) = RETURN;
    if (random_below(4)) enable_faults();
    enable_mpu(random_below(2) * PRIVDEFENA);
    for (int region = 2; region < 8; region++) {
        /* Unless a small region outranks the others in a page, QEMU lets a disabled subregion open all of it. */
        uint32_t size = region == 7 ? 32 : 32 << random_below(6);
        uint32_t access = (uint8_t[]){0, 1, 2, 3, 3, 3, 5, 6, 7}[random_below(9)] << 24;
        uint32_t subregions = size >= 256 ? random_word() & 0xff00 : 0;
        set_region(region, ARENA + (random_below(SPAN) & -size), size, access | subregions | (random_word() & XN));
    }
    probe_at_random();
    call_with(probe_at_random, PROCESS_STACK, SPSEL | NPRIV);
}

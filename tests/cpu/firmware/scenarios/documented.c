/* What QEMU leaves out or does differently. Expectations are from PM0214 and the Cortex-M4 TRM, as each one says. */
#include "scenario.h"

enum { ENABLE = 1, TICKINT = 2, CLKSOURCE = 4, COUNTFLAG = 1 << 16, DEBUGEVT = 1u << 31 };

/* PM0214 4.4.2 and 4.3.7. QEMU is r0p0 and has eight priority bits. */
SCENARIO(identity_and_four_priority_bits)
{
    EXPECT(SCB->CPUID, 0x410fc241);
    NVIC->IPR[5] = 0xff;
    EXPECT(NVIC->IPR[5], 0xf0);
    SCB->SHPR1 = SCB->SHPR2 = ~0;
    EXPECT(SCB->SHPR1, 0x00f0f0f0);
    EXPECT(SCB->SHPR2, 0xf0000000);
    MSR(basepri, 0x4f);
    EXPECT(MRS(basepri), 0x40);
}

/* PM0214 4.4.3: VECTPENDING includes the effect of BASEPRI and FAULTMASK, but not of PRIMASK. */
SCENARIO(vectpending_follows_the_masks)
{
    PRIORITY(PENDSV) = 0x80;
    disable_interrupts();
    pend(PENDSV);
    EXPECT(SCB->ICSR >> 12 & 0x1ff, PENDSV);
    MSR(basepri, 0x80);
    EXPECT(SCB->ICSR >> 12 & 0x1ff, 0);
}

/* PM0214 4.4.7. QEMU ignores BFHFNMIGN. */
SCENARIO(bfhfnmign_ignores_a_bus_fault_under_faultmask)
{
    uint32_t before = taken.count;
    SCB->CCR |= BFHFNMIGN;
    ATTEMPT("cpsid f; ldr r0, [r0]; cpsie f", UNMAPPED, 0);
    EXPECT(taken.count, before);
    SCB->CFSR = ~0;
}

static void check_alignment(int, Frame *frame) { EXPECT(((uint32_t)frame & 4) | (frame->xpsr & BIT(9)), 4); }

/* PM0214 4.4.7: without STKALIGN the frame is aligned to four bytes only. */
SCENARIO(stkalign_can_be_cleared)
{
    POKE(SCB->CCR, 0);
    hook = check_alignment;
    ATTEMPT("mov r3, sp; bic r2, r3, #7; sub r2, #4; mov sp, r2; svc 0; mov sp, r3", 0, 0);
}

static void try_faultmask(int, Frame *)
{
    ASM("cpsid f");
    EXPECT(MRS(faultmask), 0);
}

/* ARMv7-M Architecture Reference Manual, CPS: FAULTMASK is set only at a priority above -1. */
SCENARIO(nmi_cannot_set_faultmask)
{
    hook = try_faultmask;
    pend(NMI);
}

/* PM0214 3.11.1: with no debugger a breakpoint escalates. */
SCENARIO(a_breakpoint_is_a_hard_fault)
{
    uint32_t before = taken.count;
    ATTEMPT("bkpt 1", 0, 0);
    EXPECT(taken.count, before + 1);
    EXPECT(taken.exception, HARD_FAULT);
    EXPECT(taken.hfsr & DEBUGEVT, DEBUGEVT);
}

/* PM0214 3.4.8 and TRM 3.6: the monitor has no address, so any STREX after an LDREX succeeds. */
SCENARIO(the_exclusive_monitor_ignores_the_address)
{
    EXPECT(ATTEMPT("ldrex r2, [r1]; strex r0, r2, [r1, #64]", 7, ARENA), 0);
}

/* PM0214 4.5. QEMU's SysTick follows the host's clock. */
SCENARIO(systick_counts_reloads_and_flags)
{
    start_cycle_counter();
    SysTick->LOAD = ~0;
    EXPECT(SysTick->LOAD, 0xffffff);
    SysTick->LOAD = 499;
    SysTick->VAL = 123;
    EXPECT(SysTick->VAL, 0);
    SysTick->CTRL = CLKSOURCE | ENABLE;
    EXPECT(SysTick->CTRL & COUNTFLAG, 0);
    uint32_t start = DWT->CYCCNT;
    for (int i = 0; i < 4; i++)
        while (!(SysTick->CTRL & COUNTFLAG)) {}
    EXPECT((DWT->CYCCNT - start + 250) / 500, 4);
    EXPECT(SysTick->CTRL & COUNTFLAG, 0);
    EXPECT(SCB->ICSR & PENDSTSET, 0);
    SysTick->CTRL = CLKSOURCE;
    uint32_t stopped_at = SysTick->VAL;
    EXPECT(stopped_at > 0 && stopped_at < 500, 1);
    EXPECT(SysTick->VAL, stopped_at);
}

/* PM0214 4.5.1: the other clock is HCLK / 8. */
SCENARIO(systick_on_its_reference_clock)
{
    start_cycle_counter();
    SysTick->LOAD = 99;
    SysTick->VAL = 0;
    SysTick->CTRL = ENABLE;
    uint32_t start = DWT->CYCCNT;
    while (!(SysTick->CTRL & COUNTFLAG)) {}
    EXPECT((DWT->CYCCNT - start + 50) / 100, 8);
    SysTick->CTRL = 0;
}

static void stop_systick(int, Frame *) { SysTick->CTRL = 0; }

/* Whether WFE, with SysTick about to interrupt, slept until then. */
static int wfe_sleeps(void)
{
    systick_start(3000);
    wfe();
    int slept = !(SysTick->CTRL & ENABLE) || SCB->ICSR & PENDSTSET;
    SysTick->CTRL = 0;
    return slept;
}

static void clear_event(void) { ASM("sev; wfe"); }

/* PM0214 2.5. QEMU's WFE never sleeps. */
SCENARIO(wfe_and_the_event_register)
{
    hook = stop_systick;
    clear_event();
    EXPECT(wfe_sleeps(), 1);
    /* The return from that handler has set the event register. */
    EXPECT(wfe_sleeps(), 0);
    sev();
    sev();
    EXPECT(wfe_sleeps(), 0);
    EXPECT(wfe_sleeps(), 1);
}

/* PM0214 2.5.2: with SEVONPEND any newly pending interrupt is an event, even a masked or disabled one. */
SCENARIO(sevonpend)
{
    uint32_t before = taken.count;
    SCB->SCR = SCB_SCR_SEVONPEND;
    disable_interrupts();
    clear_event();
    pend(IRQ0 + 2);
    EXPECT(wfe_sleeps(), 0);
    pend(IRQ0 + 2);
    EXPECT(wfe_sleeps(), 1);
    EXPECT(taken.count, before);
}

static void stay_awake_after_three(int, Frame *)
{
    static int calls;
    if (++calls % 3) return;
    SCB->SCR = 0;
    SysTick->CTRL = 0;
}

/* PM0214 2.5.1. QEMU ignores SLEEPONEXIT. */
SCENARIO(sleep_on_exit)
{
    uint32_t before = taken.count;
    hook = stay_awake_after_three;
    SCB->SCR = SCB_SCR_SLEEPONEXIT;
    systick_start(100000);
    wfi();
    EXPECT(taken.count, before + 3);
}

/* PM0214 2.5.2: only an exception of enough priority ends WFI. */
SCENARIO(wfi_ignores_what_basepri_masks)
{
    uint32_t before = taken.count;
    hook = stop_systick;
    PRIORITY(PENDSV) = 0x80;
    MSR(basepri, 0x80);
    pend(PENDSV);
    systick_start(3000);
    wfi();
    EXPECT(taken.count, before + 1);
    EXPECT(taken.exception, SYSTICK);
}

#define FAULTS(code, first, second) (taken.cfsr = 0, ATTEMPT(code, first, second), taken.cfsr)

/* PM0214 3.3.5 and 4.4.7. QEMU 7 ignores UNALIGN_TRP. */
SCENARIO(unaligned_accesses_fault_on_request)
{
    enable_faults();
    for (int i = 0; i < 8; i++) {
        uint32_t address = ARENA + i % 4, unaligned = i / 4 * BIT(24);
        POKE(SCB->CCR, STKALIGN | i / 4 * UNALIGN_TRP);
        EXPECT(FAULTS("ldr r2, [r0]", address, 0), address & 3 ? unaligned : 0);
        EXPECT(FAULTS("str r2, [r0]", address, 0), address & 3 ? unaligned : 0);
        EXPECT(FAULTS("ldrsh r2, [r0]", address, 0), address & 1 ? unaligned : 0);
        EXPECT(FAULTS("strh r2, [r0]", address, 0), address & 1 ? unaligned : 0);
        EXPECT(FAULTS("ldrb r2, [r0]", address, 0), 0);
        EXPECT(FAULTS("strex r2, r3, [r0]", address, 0), address & 3 ? BIT(24) : 0);
    }
}

/* PM0214 4.2. QEMU checks only the first instruction of each block that it translates. */
SCENARIO(mpu_stops_code_that_runs_into_a_region)
{
    enable_faults();
    enable_mpu(PRIVDEFENA);
    for (int offset = 0; offset < 64; offset += 4) WORD(ARENA + offset) = 0x30013001; /* adds r0, #1 */
    WORD(ARENA + 64) = RETURN;
    set_region(2, ARENA + 32, 32, FULL_ACCESS);
    for (int i = 0; i < 20; i++) EXPECT(ATTEMPT("blx r1", 0, ARENA + 1), 32);
    set_region(2, ARENA + 32, 32, FULL_ACCESS | XN);
    EXPECT(ATTEMPT("blx r1", 0, ARENA + 1), 16);
    EXPECT(taken.cfsr, 1);
}

/* PM0214 4.2. QEMU checks only the first byte of an unaligned access. */
SCENARIO(mpu_checks_both_halves_of_an_unaligned_access)
{
    enable_faults();
    enable_mpu(PRIVDEFENA);
    set_region(2, ARENA + 32, 32, NO_ACCESS);
    EXPECT(FAULTS("ldr r2, [r0]", ARENA + 28, 0), 0);
    EXPECT(FAULTS("ldr r2, [r0]", ARENA + 30, 0), 0x82);
    EXPECT(FAULTS("strh r2, [r0]", ARENA + 31, 0), 0x82);
}

#include "scenario.h"

enum { REPEATS = 20, RANDOM_REPEATS = 150, STACKING_ERRORS = 0x1818, MMARVALID = 1 << 7, BFARVALID = 1 << 15 };
enum { REGAIN_PRIVILEGE = 0x600dc0de };

extern const Scenario __start_scenarios[], __stop_scenarios[];

void (*volatile hook)(int, Frame *);
volatile uint32_t leave_by;
volatile struct Taken taken;
static uint32_t checksum, repeat;

void trace(const char *label, const uint32_t *values, int count)
{
    for (int i = 0; i < count; i++) checksum = mix(checksum, values[i]);
    if (repeat > 0 && repeat < REPEATS - 1 && !arguments.seed) return;
    char line[160];
    char *out = line + strlen(label);
    memcpy(line, label, out - line);
    for (int i = 0; i < count; i++) {
        *out++ = ' ';
        for (int shift = 28; shift >= 0; shift -= 4) *out++ = "0123456789abcdef"[values[i] >> shift & 15];
    }
    memcpy(out, "\n", 2);
    semihost(0x04, line);
}

void expect(const char *what, int line, uint32_t actual, uint32_t expected)
{
    if (actual == expected) return;
    printf("FAILED line %d: %s is %08lx, not %08lx\n", line, what, actual, expected);
    exit(1);
}

void trace_state(const char *label)
{
    uint32_t icsr = SCB->ICSR;
    /* RETTOBASE is unknown in Thread mode, and QEMU's VECTPENDING ignores the masks. */
    if (!MRS(ipsr)) icsr &= ~BIT(11);
    if (MRS(basepri) || MRS(faultmask)) icsr &= ~BITS(20, 12);
    uint32_t masks = MRS(control) << 16 | MRS(basepri) << 8 | MRS(faultmask) << 1 | MRS(primask);
    TRACE(label, icsr, SCB->SHCSR, NVIC->ISPR[0], NVIC->IABR[0], masks, FPCCR & 0xc000017b);
}

static void handle_fault(Frame *frame)
{
    uint32_t cfsr = taken.cfsr;
    TRACE("  CFSR HFSR MMFAR BFAR", cfsr, taken.hfsr, cfsr & MMARVALID ? SCB->MMFAR : 0, cfsr & BFARVALID ? SCB->BFAR : 0);
    SCB->CFSR = cfsr;
    SCB->HFSR = taken.hfsr;
    if (cfsr & STACKING_ERRORS) return;
    /* With no cause it was pended by software, and may come anywhere up to the next barrier. */
    if (cfsr || taken.hfsr) TRACE("  stacked PC xPSR", frame->pc, frame->xpsr);
    frame->pc = frame->r12;
    frame->xpsr = (frame->xpsr & 0xf80f03ff) | THUMB;
}

uint32_t on_exception(Frame *frame, uint32_t exc_return)
{
    int exception = MRS(ipsr);
    if (exception == SVCALL && frame->r0 == REGAIN_PRIVILEGE) {
        MSR(control, MRS(control) & ~NPRIV);
        return exc_return;
    }
    taken = (struct Taken){taken.count + 1, exception, exc_return, SCB->CFSR, SCB->HFSR};
    TRACE("exception, EXC_RETURN, frame", exception, exc_return, (uint32_t)frame);
    trace_state("  ICSR SHCSR ISPR IABR masks FPCCR");
    if (exception >= HARD_FAULT && exception <= USAGE_FAULT) handle_fault(frame);
    uint32_t outer = leave_by;
    leave_by = exc_return;
    if (hook) hook(exception, frame);
    exc_return = leave_by;
    leave_by = outer;
    TRACE("leave", exception);
    return exc_return;
}

void pend(int exception)
{
    if (exception >= IRQ0) POKE(NVIC->ISPR[(exception - IRQ0) / 32], BIT((exception - IRQ0) % 32));
    else POKE(SCB->ICSR, exception == NMI ? NMIPENDSET : exception == PENDSV ? PENDSVSET : PENDSTSET);
}

__attribute__((naked)) void call_with(void (*)(void), uint32_t, uint32_t)
{
    ASM("push {r4, lr}; msr psp, r1; msr control, r2; isb; blx r0\n"
        "mrs r0, control; tst r0, #1; beq 1f; movw r0, #0xc0de; movt r0, #0x600d; svc 0\n"
        "1: movs r0, #0; msr control, r0; isb; pop {r4, pc}");
}

void enable_faults(void) { POKE(SCB->SHCSR, SCB->SHCSR | BITS(18, 16)); }

void set_region(int number, uint32_t base, uint32_t size, uint32_t attributes)
{
    MPU->RNR = number;
    MPU->RASR = 0;
    MPU->RBAR = base;
    POKE(MPU->RASR, attributes | (30 - __builtin_clz(size)) << 1 | 1);
}

void enable_mpu(uint32_t control)
{
    set_region(0, 0x08000000, 0x100000, READ_ONLY);
    set_region(1, 0x20000000, 0x20000, FULL_ACCESS | BIT(8 + 4));
    POKE(MPU->CTRL, control | 1);
}

static void restore_defaults(void)
{
    hook = 0;
    NVIC->ICER[0] = NVIC->ICPR[0] = ~0;
    SCB->ICSR = PENDSVCLR | PENDSTCLR;
    SCB->SHCSR = SCB->SHPR1 = SCB->SHPR2 = SCB->SHPR3 = SCB->SCR = MPU->CTRL = 0;
    SCB->AIRCR = SCB_AIRCR_VECTKEY;
    SCB->CCR = STKALIGN;
    SCB->CPACR = SCB_CPACR_CP10_CP11;
    FPCCR = ASPEN | LSPEN;
    FPDSCR = 0;
    MSR(basepri, 0);
    MSR(control, 0);
    ASM("cpsie if");
}

int main(void)
{
    for (const Scenario *scenario = __start_scenarios; scenario < __stop_scenarios; scenario++) {
        if (strcmp(scenario->name, (const char *)arguments.name)) continue;
        for (repeat = 0; repeat < (arguments.seed ? RANDOM_REPEATS : REPEATS); repeat++) {
            restore_defaults();
            scenario->run();
        }
        printf("checksum %08lx\n", checksum);
        return 0;
    }
    return 2;
}

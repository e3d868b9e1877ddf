/* Faults with their status registers, escalation, bad returns and lockup. */
#include "scenario.h"

#define ACTLR WORD(0xE000E008)
enum { DISDEFWBUF = 2 };

static void usage_faults(void)
{
    ATTEMPT("udf 0", 0, 0);
    ATTEMPT("udf.w 0", 0, 0);
    ATTEMPT("itte ne; addne r0, #1; .inst.n 0xde00; addeq r0, #1", 0, 0);
    ATTEMPT("mrc p7, 0, r0, c0, c0, 0", 0, 0);
    ATTEMPT("bx r12", 0, 0);
    ATTEMPT("blx r12", 0, 0);
    ATTEMPT("push {r12}; pop {pc}", 0, 0);
    ATTEMPT("str r12, [r0]; ldr pc, [r0]", ARENA, 0);
}

static void bus_faults(void)
{
    TRACE("no writeback", ATTEMPT("ldr r1, [r0, #4]!", UNMAPPED, 0));
    TRACE("no result", ATTEMPT("ldrsb r0, [r0, #3]", UNMAPPED, 0));
    TRACE("base kept", ATTEMPT("ldm r0!, {r1-r3}", UNMAPPED, 0));
    ATTEMPT("ldrd r2, r3, [r0]", UNMAPPED, 0);
    ATTEMPT("ldrex r2, [r0]", UNMAPPED, 0);
    ATTEMPT("tbb [r0, r1]", UNMAPPED, 9);
    ATTEMPT("itet ne; addne r1, #1; ldreq r2, [r0]; ldrne r2, [r0, #8]", UNMAPPED, 0);
    ATTEMPT("pld [r0]", UNMAPPED, 0);
    ATTEMPT("bx r0", UNMAPPED + 1, 0);
    /* With the write buffer off, as QEMU has none. */
    ACTLR = DISDEFWBUF;
    TRACE("store", ATTEMPT("str r1, [r0], #4", UNMAPPED, 0), ATTEMPT("stmdb r0!, {r1, r2}", UNMAPPED + 64, 0));
}

static void never_executable(void)
{
    ATTEMPT("bx r0", 0x40000001, 0);
    ATTEMPT("bx r0", 0xa0000001, 0);
    ATTEMPT("bx r0", 0xe000e001, 0);
}

SCENARIO(usage_fault)
{
    enable_faults();
    usage_faults();
}

SCENARIO(bus_fault)
{
    enable_faults();
    bus_faults();
}

SCENARIO(execute_never_in_the_default_map)
{
    enable_faults();
    never_executable();
}

SCENARIO(disabled_faults_escalate)
{
    usage_faults();
    bus_faults();
    never_executable();
}

SCENARIO(masked_faults_and_calls_escalate)
{
    enable_faults();
    disable_interrupts();
    ATTEMPT("udf 0", 0, 0);
    ATTEMPT("svc 0", 0, 0);
    enable_interrupts();
    PRIORITY(USAGE_FAULT) = 0x40;
    for (int level = 0x40; level <= 0x50; level += 0x10) {
        MSR(basepri, level);
        ATTEMPT("udf 0", 0, 0);
    }
}

static void fault_again(int exception, Frame *)
{
    if (exception != HARD_FAULT) ATTEMPT("udf 1", 0, 0);
}

SCENARIO(a_fault_in_its_own_handler_escalates)
{
    enable_faults();
    PRIORITY(SVCALL) = 0x80;
    hook = fault_again;
    ATTEMPT("svc 0", 0, 0);
}

SCENARIO(division_by_zero)
{
    enable_faults();
    for (int trap = 0; trap < 2; trap++) {
        POKE(SCB->CCR, STKALIGN | trap * DIV_0_TRP);
        /* Without the ISB, QEMU stacks stale flags. */
        TRACE("quotients", ATTEMPT("isb; udiv r0, r0, r1", 5, 0), ATTEMPT("isb; sdiv r0, r0, r1", -5, 0));
    }
}

SCENARIO(unaligned_accesses_that_always_fault)
{
    enable_faults();
    for (uint32_t address = ARENA + 1; address < ARENA + 4; address++) {
        TRACE("base", ATTEMPT("ldm r0!, {r1, r2}", address, 0), ATTEMPT("stmdb r0!, {r1, r2}", address, 0));
        ATTEMPT("ldrd r2, r3, [r0]", address, 0);
        ATTEMPT("strd r2, r3, [r0]", address, 0);
        ATTEMPT("ldrex r2, [r0]", address, 0);
        ATTEMPT("ldrexh r2, [r0]", address, 0);
        ATTEMPT("vldr s0, [r0]", address, 0);
        ATTEMPT("vstm r0, {s0-s1}", address, 0);
    }
}

SCENARIO(faults_can_be_pended_by_software)
{
    enable_faults();
    for (int bit = 12; bit < 16; bit++) ATTEMPT("str r1, [r0]; dsb; isb", &SCB->SHCSR, BITS(18, 16) | BIT(bit));
}

static void stop_in_fault(int exception, Frame *)
{
    if (exception <= USAGE_FAULT) exit(0);
}

static void return_badly(uint32_t exc_return)
{
    leave_by = exc_return;
    hook = stop_in_fault;
}

#define BAD_RETURN(name, ...) \
    static void name##_hook(int exception, Frame *frame) { __VA_ARGS__; } \
    SCENARIO(name) \
    { \
        enable_faults(); \
        nvic_enable(0); \
        PRIORITY(SVCALL) = 0x80; \
        hook = name##_hook; \
        ATTEMPT("svc 0", 0, 0); \
    }

BAD_RETURN(return_with_a_reserved_value, return_badly(0xfffffff3))
BAD_RETURN(return_to_a_handler_that_is_not_there, return_badly(0xfffffff1))
BAD_RETURN(return_to_thread_with_an_exception_number, frame->xpsr |= 15; return_badly(leave_by))
BAD_RETURN(return_without_the_thumb_bit, frame->xpsr &= ~THUMB; return_badly(leave_by))
BAD_RETURN(return_from_an_inactive_exception, SCB->SHCSR &= ~BIT(7); return_badly(leave_by))
BAD_RETURN(return_through_an_unmapped_stack, MSR(psp, UNMAPPED); return_badly(0xfffffffd))
BAD_RETURN(return_to_thread_from_a_nested_handler, {
    if (exception == SVCALL) ATTEMPT("str r1, [r0]; dsb; isb", &STIR, 0);
    frame->pc = frame->r12;
    return_badly(0xfffffff9);
})

SCENARIO(exc_return_is_only_an_address_in_thread_mode)
{
    enable_faults();
    ATTEMPT("bx r0", 0xfffffff9, 0);
}

SCENARIO(stacking_onto_unmapped_memory)
{
    enable_faults();
    PRIORITY(PENDSV) = 0x80;
    hook = stop_in_fault;
    MSR(psp, UNMAPPED + 64);
    ATTEMPT("msr control, r2; isb; str r1, [r0]; dsb; isb", &SCB->ICSR, PENDSVSET);
}

SCENARIO(a_vector_without_the_thumb_bit)
{
    enable_faults();
    PRIORITY(SVCALL) = 0x80;
    hook = stop_in_fault;
    vector_table[SVCALL] = (void *)((uint32_t)vector_table[SVCALL] & ~1);
    ATTEMPT("svc 0", 0, 0);
}

static void fault_in_handler(int, Frame *) { ASM("udf 2"); }

SCENARIO(lockup_by_a_fault_in_hard_fault)
{
    hook = fault_in_handler;
    ATTEMPT("udf 0", 0, 0);
}

SCENARIO(lockup_by_a_fault_in_nmi)
{
    hook = fault_in_handler;
    pend(NMI);
}

SCENARIO(lockup_by_a_call_under_faultmask)
{
    trace_state("before");
    ASM("cpsid f; svc 0");
}

SCENARIO(lockup_by_an_unmapped_vector_table)
{
    trace_state("before");
    SCB->VTOR = UNMAPPED;
    ATTEMPT("svc 0", 0, 0);
}

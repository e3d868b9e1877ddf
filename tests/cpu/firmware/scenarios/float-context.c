/* The floating-point context across exceptions. */
#include "scenario.h"

static uint32_t fpscr(void) { return ATTEMPT("vmrs r0, fpscr", 0, 0); }

static void clobber(int, Frame *frame)
{
    int extended = !(leave_by & 16);
    if (extended) TRACE("before use", FPCAR, frame->s[0], frame->s[15], frame->fpscr);
    TRACE("fresh FPSCR", fpscr() & BITS(26, 22));
    ATTEMPT("vmov s0, r0; vmov s15, r0; vmsr fpscr, r1", 0xbad, 0x00400001);
    trace_state("after use");
    if (extended) TRACE("stacked", frame->s[0], frame->s[15], frame->fpscr);
}

static void compute_across_a_call(void)
{
    ATTEMPT("vmov s0, r0; vmov s15, r2; vmsr fpscr, r1; svc 0", 0x1234, 0x62c00010);
    TRACE("thread", MRS(control), ATTEMPT("vmov r0, s0", 0, 0), ATTEMPT("vmov r0, s15", 0, 0), fpscr());
    ATTEMPT("sub sp, #4; svc 0; add sp, #4", 0, 0);
}

static void with_fpccr(uint32_t fpccr, void (*handler)(int, Frame *))
{
    FPDSCR = 0x01800000;
    POKE(FPCCR, fpccr);
    hook = handler;
    call_with(compute_across_a_call, PROCESS_STACK, 0);
    call_with(compute_across_a_call, PROCESS_STACK, SPSEL | NPRIV);
    trace_state("end");
}

SCENARIO(lazy_stacking) { with_fpccr(ASPEN | LSPEN, clobber); }
SCENARIO(lazy_stacking_that_is_never_needed) { with_fpccr(ASPEN | LSPEN, 0); }
SCENARIO(eager_stacking) { with_fpccr(ASPEN, clobber); }

static void change_a_register(int, Frame *) { ATTEMPT("vmov s0, r0", 0xbad, 0); }

SCENARIO(no_automatic_stacking) { with_fpccr(0, change_a_register); }

static void leave_it_to_a_nested_handler(int exception, Frame *frame)
{
    if (exception != SVCALL) return clobber(exception, frame);
    pend(PENDSV);
    TRACE("saved by the nested handler", frame->s[0], frame->s[15], frame->fpscr);
}

SCENARIO(lazy_stacking_from_a_nested_handler)
{
    PRIORITY(SVCALL) = 0x80;
    with_fpccr(ASPEN | LSPEN, leave_it_to_a_nested_handler);
}

static void leave_it_to_the_next_handler(int exception, Frame *frame)
{
    exception == SVCALL ? pend(PENDSV) : clobber(exception, frame);
}

SCENARIO(lazy_stacking_from_a_tail_chained_handler) { with_fpccr(ASPEN | LSPEN, leave_it_to_the_next_handler); }

static void float_instructions(void)
{
    ATTEMPT("vadd.f32 s0, s0, s0", 0, 0);
    ATTEMPT("vmrs r0, fpscr", 0, 0);
    ATTEMPT("vldr s0, [r0]", ARENA, 0);
    ATTEMPT("it eq; vmoveq s0, r0", 0, 0);
    TRACE("CONTROL", MRS(control));
}

SCENARIO(coprocessor_access_rights)
{
    enable_faults();
    for (int i = 0; i < 3; i++) {
        POKE(SCB->CPACR, ((int[]){0, 5, 15})[i] << 20);
        call_with(float_instructions, PROCESS_STACK, SPSEL);
        call_with(float_instructions, PROCESS_STACK, SPSEL | NPRIV);
    }
}

static void protect_the_frame(int exception, Frame *)
{
    if (exception != SVCALL) exit(0);
    set_region(2, ARENA, ARENA_BYTES, READ_ONLY);
    ATTEMPT("vmov s0, r0", 0, 0);
}

SCENARIO(lazy_stacking_into_protected_memory)
{
    enable_faults();
    PRIORITY(SVCALL) = 0x80;
    enable_mpu(PRIVDEFENA);
    hook = protect_the_frame;
    call_with(compute_across_a_call, ARENA + 1024, SPSEL);
}

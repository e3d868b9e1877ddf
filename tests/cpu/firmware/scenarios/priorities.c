/* Pre-emption, masks, stacks and privilege. */
#include "scenario.h"

static void enable(int irq, int priority)
{
    nvic_priority(irq, priority);
    nvic_enable(irq);
}

static void pend_the_next(int exception, Frame *)
{
    if (exception >= IRQ0 && exception < IRQ0 + 3) pend(exception + 1);
}

SCENARIO(nesting)
{
    for (int irq = 0; irq < 4; irq++) enable(irq, 8 - irq);
    hook = pend_the_next;
    pend(IRQ0);
}

SCENARIO(tail_chaining_by_priority_and_then_number)
{
    for (int irq = 0; irq < 6; irq++) enable(irq, 3 - irq / 2);
    PRIORITY(PENDSV) = PRIORITY(SYSTICK) = 0x20;
    disable_interrupts();
    for (int exception = PENDSV; exception < IRQ0 + 6; exception++) pend(exception);
    trace_state("masked");
    MSR(primask, 0);
}

SCENARIO(priority_grouping)
{
    hook = pend_the_next;
    for (int group = 0; group < 8; group++) {
        SCB->AIRCR = SCB_AIRCR_VECTKEY | group << 8;
        SCB->AIRCR = 0; /* No key, no effect. */
        TRACE("AIRCR", SCB->AIRCR);
        for (int irq = 0; irq < 4; irq++) enable(irq, (int[]){11, 10, 8, 4}[irq]);
        pend(IRQ0);
    }
}

SCENARIO(basepri_and_basepri_max)
{
    for (int irq = 0; irq < 4; irq++) enable(irq, 2 * irq + 1);
    MSR(basepri, 0x10);
    POKE(NVIC->ISPR[0], 15);
    for (int level = 1; level < 9; level++) {
        MSR(basepri, level << 4);
        MSR(basepri_max, 0xf0);
        MSR(basepri_max, 0);
        trace_state("level");
    }
}

static void set_faultmask(int, Frame *) { ASM("cpsid f"); }

SCENARIO(faultmask_lets_only_nmi_in_and_clears_on_return)
{
    enable(0, 0);
    ASM("cpsid f");
    pend(IRQ0);
    pend(NMI);
    trace_state("after NMI");
    hook = set_faultmask;
    MSR(faultmask, 0);
    trace_state("after the interrupt");
}

static void pend_again(int exception, Frame *)
{
    hook = 0;
    pend(exception);
    trace_state("active and pending");
}

SCENARIO(an_active_exception_pends_again)
{
    enable(0, 0);
    for (int i = 0; i < 4; i++) {
        hook = pend_again;
        pend((int[]){NMI, PENDSV, SYSTICK, IRQ0}[i]);
    }
}

SCENARIO(disabled_interrupts_stay_pending)
{
    for (int irq = 5; irq < 82; irq += 19) {
        POKE(STIR, irq);
        TRACE("pending", NVIC->ISPR[irq / 32], NVIC->ICPR[irq / 32], NVIC->ISER[irq / 32], SCB->ICSR & ~BIT(11));
        POKE(NVIC->ISER[irq / 32], BIT(irq % 32));
        TRACE("enabled", NVIC->ISPR[irq / 32], NVIC->ICER[irq / 32]);
        nvic_disable(irq);
    }
}

static void show_and_change_frame(int, Frame *frame)
{
    TRACE("frame", frame->r0, frame->r1, frame->r2, frame->r3, frame->r12, frame->lr, frame->pc, frame->xpsr);
    frame->r0 += 100;
    frame->xpsr ^= 0x98050000;
}

static void call_supervisor(void)
{
    TRACE("aligned", ATTEMPT("mov lr, #14; msr apsr_g, r1; svc 1; mrs r1, apsr; add r0, r1", 10, 0x30000));
    TRACE("not aligned", ATTEMPT("mov lr, #14; sub sp, #4; svc 2; add r0, sp; add sp, #4", 0, 1));
    TRACE("in an IT block", ATTEMPT("mov lr, #14; ittet ne; addne r0, #1; svcne 3; addeq r0, #2; addne r0, #4", 0, 1));
}

SCENARIO(frames_on_both_stacks)
{
    hook = show_and_change_frame;
    call_supervisor();
    call_with(call_supervisor, PROCESS_STACK, SPSEL);
    call_with(call_supervisor, PROCESS_STACK, SPSEL | NPRIV);
}

static void try_privileged_things(void)
{
    uint32_t before = MRS(control);
    ASM("cpsid if");
    MSR(basepri, 0x40);
    MSR(msp, 0);
    MSR(psp, 0);
    MSR(control, 0);
    TRACE("unprivileged", before, MRS(control), MRS(msp), MRS(psp), MRS(primask), MRS(basepri), MRS(faultmask));
    ATTEMPT("ldr r0, [r0]", &SCB->ICSR, 0);
    ATTEMPT("ldr r0, [r0]", &SysTick->CTRL, 0);
    ATTEMPT("svc 0", 0, 0);
}

SCENARIO(unprivileged_code_cannot_touch_the_system)
{
    enable_faults();
    call_with(try_privileged_things, PROCESS_STACK, SPSEL | NPRIV);
    ATTEMPT("ldrt r0, [r0]", &SCB->ICSR, 0);
}

static void trigger(void) { POKE(STIR, 3); }

SCENARIO(usersetmpend_opens_stir)
{
    enable(3, 1);
    SCB->CCR |= USERSETMPEND;
    call_with(trigger, PROCESS_STACK, SPSEL | NPRIV);
}

static void write_control(int, Frame *)
{
    MSR(control, SPSEL);
    TRACE("handler", MRS(control), MRS(msp), MRS(psp));
}

SCENARIO(a_handler_cannot_select_the_process_stack)
{
    MSR(psp, PROCESS_STACK + 3);
    hook = write_control;
    pend(PENDSV);
}

static void other_task(uint32_t argument)
{
    TRACE("other task", argument, MRS(control), MRS(psp));
    pend(PENDSV);
}

static void switch_task(int, Frame *)
{
    Frame *fresh = (Frame *)(PROCESS_STACK - 32);
    if (leave_by == 0xfffffff9) {
        fresh->r0 = 42;
        fresh->pc = (uint32_t)other_task & ~1;
        fresh->xpsr = THUMB;
        MSR(psp, fresh);
    }
    leave_by ^= 4;
}

SCENARIO(a_context_switch)
{
    hook = switch_task;
    pend(PENDSV);
    trace_state("back");
}

static void direct_handler(void) { TRACE("direct", MRS(ipsr), (uint32_t)__builtin_return_address(0)); }
__attribute__((naked)) static void return_by_ldr(void) { ASM("push {lr}; ldr pc, [sp], #4"); }
__attribute__((naked)) static void return_by_ldm(void) { ASM("push {r4, r8, lr}; mov r4, #0; pop {r4, r8, pc}"); }
__attribute__((naked)) static void return_in_it(void) { ASM("cmp r0, r0; it eq; bxeq lr; udf 0"); }

SCENARIO(vtor_and_every_way_to_return)
{
    void (**table)(void) = (void *)ARENA;
    SCB->VTOR = ARENA | 0x7f;
    TRACE("VTOR", SCB->VTOR);
    for (int i = 0; i < 4; i++) {
        table[PENDSV] = (void (*[])(void)){direct_handler, return_by_ldr, return_by_ldm, return_in_it}[i];
        pend(PENDSV);
        trace_state("returned");
    }
    SCB->VTOR = (uint32_t)vector_table;
}

SCENARIO(an_exception_clears_the_exclusive_monitor)
{
    TRACE("undisturbed", ATTEMPT("ldrex r2, [r1]; strex r0, r2, [r1]", 7, ARENA));
    TRACE("disturbed", ATTEMPT("ldrex r2, [r1]; svc 0; strex r0, r2, [r1]", 7, ARENA));
}

SCENARIO(wfi_ends_for_an_interrupt_that_primask_holds_back)
{
    disable_interrupts();
    systick_start(2000);
    wfi();
    SysTick->CTRL = 0;
    trace_state("awake");
    MSR(primask, 0);
}

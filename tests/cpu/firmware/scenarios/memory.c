/* The MPU, and code that changes. */
#include "scenario.h"

static uint32_t probed;

static void probe(void)
{
    ATTEMPT("ldr r1, [r0]", probed, 0);
    ATTEMPT("str r1, [r0]", probed, RETURN);
    ATTEMPT("ldrt r1, [r0]", probed, 0);
    ATTEMPT("blx r0", probed + 1, 0);
}

static void probe_as_both(uint32_t address)
{
    probed = address;
    probe();
    call_with(probe, PROCESS_STACK, SPSEL | NPRIV);
}

static void prepare(uint32_t control)
{
    for (uint32_t offset = 0; offset < 1024; offset += 32) WORD(ARENA + offset) = RETURN;
    MPU->RNR = 2;
    MPU->RASR = 0;
    enable_faults();
    enable_mpu(control);
}

SCENARIO(mpu_registers)
{
    for (int region = 0; region < 8; region++) {
        MPU->RBAR = (ARENA + 256 * region) | 16 | region;
        MPU->RASR = XN | region << 24 | 0x2f << 16 | 0xa5 << 8 | 7 << 1;
        TRACE("region", MPU->TYPE, MPU->RNR, MPU->RBAR, MPU->RASR);
    }
    Register *aliases = &MPU->RBAR;
    for (int i = 0; i < 8; i++) aliases[i] = i % 2 ? FULL_ACCESS | 4 << 1 : (ARENA + 32 * i) | 16 | i / 2;
    for (MPU->RNR = 0; MPU->RNR < 4; MPU->RNR++) TRACE("by alias", aliases[2], aliases[7]);
}

SCENARIO(mpu_access_permissions)
{
    prepare(PRIVDEFENA);
    for (int access = 0; access < 8; access++) {
        if (access == 4) continue; /* Reserved. */
        set_region(2, ARENA, 32, access << 24 | (access & 1 ? 0 : XN));
        probe_as_both(ARENA);
    }
}

SCENARIO(mpu_subregions_and_overlap)
{
    prepare(0);
    set_region(2, ARENA, 1024, FULL_ACCESS);
    set_region(3, ARENA, 256, NO_ACCESS | 0xda << 8);
    set_region(7, ARENA + 992, 32, FULL_ACCESS); /* See random_mpu_regions. */
    for (probed = ARENA; probed <= ARENA + 256; probed += 32) probe();
}

SCENARIO(mpu_background_region)
{
    prepare(PRIVDEFENA);
    probe_as_both(ARENA);
    enable_mpu(0);
    probe_as_both(ARENA);
}

static void read_protected(int, Frame *) { TRACE("read", WORD(ARENA)); }

static void nmi_reads_protected(uint32_t control)
{
    prepare(control);
    hook = read_protected;
    pend(NMI);
    ASM("cpsid f");
    read_protected(0, 0);
}

SCENARIO(mpu_is_off_at_negative_priority) { nmi_reads_protected(0); }
SCENARIO(lockup_by_the_mpu_with_hfnmiena) { nmi_reads_protected(HFNMIENA); }

SCENARIO(mpu_stops_a_multiple_halfway)
{
    prepare(PRIVDEFENA);
    set_region(2, ARENA + 64, 32, NO_ACCESS);
    TRACE("base", ATTEMPT("ldm r0!, {r1-r3}", ARENA + 56, 0), ATTEMPT("stm r0!, {r1-r3}", ARENA + 56, 0));
    TRACE("base in the list", ATTEMPT("ldm r0, {r0-r3}", ARENA + 56, 0));
    ATTEMPT("strd r2, r3, [r0]", ARENA + 60, 0);
    ATTEMPT("vldm r0, {s0-s3}", ARENA + 56, 0);
}

SCENARIO(mpu_changes_under_a_hot_loop)
{
    prepare(PRIVDEFENA);
    MPU->RBAR = ARENA | 16 | 2;
    /* Turns region 2 on, as no access, when r0 has counted to 200. */
    TRACE("laps", ATTEMPT("movw r3, #0xeda0; movt r3, #0xe000; mov lr, #9; movs r2, #0\n"
                          "1: adds r0, #1; ldr r2, [r1]; cmp r0, #200; bne 1b; str lr, [r3]; dsb; isb; b 1b",
                          0, ARENA));
}

static void stop(int, Frame *) { exit(0); }
static void overflow(void) { ASM("mov sp, %0; str %2, [%1]; dsb; isb" ::"r"(ARENA + 48), "r"(&SCB->ICSR), "r"(PENDSVSET)); }

SCENARIO(mpu_guard_stops_stacking)
{
    prepare(PRIVDEFENA);
    set_region(2, ARENA, 32, NO_ACCESS);
    PRIORITY(PENDSV) = 0x80;
    hook = stop;
    call_with(overflow, PROCESS_STACK, SPSEL);
}

static void close_the_stack(int, Frame *)
{
    set_region(2, ARENA, ARENA_BYTES, PRIVILEGED);
    hook = stop;
}

static void call(void) { ATTEMPT("svc 0", 0, 0); }

SCENARIO(mpu_stops_unstacking_for_unprivileged_code)
{
    prepare(PRIVDEFENA);
    set_region(2, ARENA, ARENA_BYTES, FULL_ACCESS);
    hook = close_the_stack;
    call_with(call, ARENA + 1024, SPSEL | NPRIV);
}

static uint32_t sum_of_calls(void)
{
    uint32_t sum = 0;
    barrier();
    for (int i = 0; i < 100; i++) sum = ((uint32_t(*)(uint32_t))(ARENA + 1))(sum);
    return sum;
}

SCENARIO(code_in_sram_is_rewritten_by_every_kind_of_store)
{
    WORD(ARENA) = 0x47703001; /* adds r0, #1; bx lr */
    TRACE("word", sum_of_calls());
    *(volatile uint8_t *)ARENA = 2;
    TRACE("byte", sum_of_calls());
    ATTEMPT("str r1, [r0]", ARENA - 3, 3 << 24);
    TRACE("unaligned, from below", sum_of_calls());
    ATTEMPT("stmdb r1, {r0, r2}", 0x47703004, ARENA + 8);
    TRACE("multiple", sum_of_calls());
    ATTEMPT("strd r2, r1, [r0]", ARENA - 4, 0x47703005);
    TRACE("double", sum_of_calls());
    ATTEMPT("vmov s1, r1; vstm r0, {s0-s1}", ARENA - 4, 0x47703006);
    TRACE("float", sum_of_calls());
    ATTEMPT("ldrex r2, [r0]; strex r2, r1, [r0]", ARENA, 0x47703007);
    TRACE("exclusive", sum_of_calls());
    WORD(0x22000000 + (ARENA - 0x20000000) * 32 + 4 * 3) = 1;
    TRACE("bit-band", sum_of_calls());
}

RAM_FUNCTION static uint32_t patch_ahead(void)
{
    return ATTEMPT("adr.w r3, 2f; 1: cmp r1, #50; it eq; strbeq r2, [r3]; dsb; isb\n"
                   "2: adds r0, #1; subs r1, #1; bne 1b; movs r2, #1; strb r2, [r3]",
                   0, 300);
}

SCENARIO(a_hot_loop_in_sram_rewrites_itself) { TRACE("sum", patch_ahead()); }

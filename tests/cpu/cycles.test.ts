import { beforeAll, describe, expect, it } from 'vitest'
import type { FlashTiming } from '../../main/emulator/cpu/ports'
import { describeWith } from '../support/tools'
import { build, GCC } from './support/build'
import { ENGINES, Machine } from './support/machine'

/** Code and its cycles, or their range, from the Cortex-M4 TRM: Tables 3-1, 3-2 and 7-1, and 3.3.2 and 3.9.1. */
type Case = [code: string, least: number, most?: number]

const each = (cycles, ...codes: string[]) => codes.map((code): Case => [code, cycles])
/** The pipeline refill P takes one to three cycles. */
const refilled = (cycles, ...codes: string[]) => codes.map((code): Case => [code, cycles + 1, cycles + 3])

/** r0 points to SRAM, r1 is 4, r2 is -1, r3 is the address of label 1 and so is each word at r0, and Z is clear. */
const CASES: Case[] = [
  ...each(1, 'movs r2, #1', 'add r2, r1, r2, lsl #3', 'movt r2, #1', 'lsls r2, r1', 'cmp r1, r2', 'uxtb r2, r1'),
  ...each(1, 'bfi r2, r1, #3, #4', 'rbit r2, r1', 'ssat r2, #8, r1', 'clz r2, r1', 'nop', 'sev', 'clrex'),
  ...each(1, 'muls r2, r1', 'mla r2, r1, r1, r2', 'umull r2, r3, r1, r1', 'smlal r2, r3, r1, r1'),
  ...each(1, 'smlad r2, r1, r1, r2', 'qadd16 r2, r1, r1', 'usada8 r2, r1, r1, r2'),
  ['udiv r2, r1, r2', 2],
  ['movs r1, #1; udiv r2, r2, r1', 1 + 12],
  ['lsrs r2, #16; sdiv r2, r2, r1', 1 + 3, 1 + 11],
  ...each(2, 'ldr r2, [r0]', 'ldrsb r2, [r0, r1]', 'str r3, [r0, r1]', 'ldrex r2, [r0]', 'strex r2, r3, [r0]'),
  ['str r3, [r0, #4]', 1],
  ...each(1 + 2, 'ldrd r2, r3, [r0]', 'strd r2, r3, [r0]'),
  ...each(1 + 3, 'ldm r0, {r1-r3}', 'stm r0, {r1-r3}'),
  ['push {r0-r3}; pop {r0-r3}', 2 * (1 + 4)],
  ...refilled(1, 'b 1f', 'b.w 1f', 'bl 1f', 'bx r3', 'blx r3', 'mov pc, r3', 'bne 1f', 'cbnz r1, 1f; nop'),
  ...refilled(1 + 2, 'ldm r0, {r2, pc}'),
  ['beq 1f', 1],
  ['cbz r1, 1f; nop', 1 + 1],
  ['ldr pc, [r0]', 5],
  ['tbb [pc, r1]; .byte 0, 0, 0, 0, 3, 0', 6],
  ['mov.w r2, r1; it ne; movne r2, r1', 3],
  ['mov r2, r1; it ne; movne r2, r1', 2],
  ['mov.w r2, r1; it eq; ldreq r2, [r0]', 3],
  ...['mrs r2, primask', 'msr apsr_nzcvq, r1', 'cpsie i'].map((code): Case => [code, 1, 2]),
  ['dmb', 1, 2],
  ...refilled(1, 'isb'),

  ['ldr r2, [r0]; ldr r3, [r0, #4]', 3],
  ['ldr r2, [r0]; ldr r3, [r0, #4]; ldr r1, [r0, #8]', 4],
  ['ldr r2, [r0]; str r3, [r0, r1]', 3],
  ['ldr r2, [r0, #32]; ldr r3, [r2]', 4],
  ['str r3, [r0, r1]; ldr r2, [r0]', 4],
  ['ldr r1, [r0]; ldrd r2, r3, [r0]; ldr r1, [r0]', 2 + 3 + 2],
  ['adds r0, #4; ldr r2, [r0]', 1 + 1 + 2],
  ['adds r1, #4; ldr r2, [r0]', 1 + 2],
  ['ldr r2, [pc, #0]', 2, 3],
  ['ldrh r2, [r0, #1]', 2 + 1],
  ['ldr r2, [r0, #2]', 2 + 1],
  ['ldr r2, [r0, #1]', 2 + 2],

  ...each(1, 'vadd.f32 s0, s1, s2', 'vnmul.f32 s0, s1, s2', 'vabs.f32 s0, s1', 'vcmpe.f32 s0, s1'),
  ...each(1, 'vcvt.s32.f32 s0, s1', 'vmrs r2, fpscr', 'vmsr fpscr, r1', 'vmov.f32 s0, #1.0', 'vmov.f32 s0, s1'),
  ...each(2, 'vmov r2, s0', 'vmov s0, r2', 'vmov r2, r3, d0', 'vldr s0, [r0]', 'vstr s0, [r0]'),
  ...each(3, 'vmla.f32 s0, s1, s2', 'vfnms.f32 s0, s1, s2', 'vldr d0, [r0]', 'vstr d0, [r0]'),
  ...each(14 + 1, 'vdiv.f32 s0, s1, s2; vneg.f32 s3, s4', 'vsqrt.f32 s0, s1; vneg.f32 s3, s4'),
  ['vdiv.f32 s0, s1, s2; .rept 20; adds r2, #1; .endr', 1 + 20],
  ['vdiv.f32 s0, s1, s2; .rept 5; adds r2, #1; .endr; vneg.f32 s3, s4', 14 + 1],
  ['vldm r0, {s0-s4}', 1 + 5],
  ['vstm r0, {d0-d2}', 1 + 2 * 3],
  ['vmul.f32 s0, s1, s2; vadd.f32 s3, s0, s2', 1 + 1 + 1],
  ['vmul.f32 s0, s1, s2; vadd.f32 s3, s4, s2', 1 + 1],

  // The instruction, entry, a handler that is one BX, and return; then the same with a tail-chain in between.
  ['svc 0', 12 + 10, 1 + 12 + 4 + 10],
  ['str r5, [r4]; nop', 2 + 12 + 10, 2 + 12 + 4 + 10],
  ['str r6, [r4]; nop', 2 + 12 + 6 + 10, 2 + 12 + 4 + 6 + 4 + 10],
]

/** Prints the least and the most cycles of each piece of code over enough runs to get it compiled. */
const program = (codes: string[], setUp = '') => `
  #include "harness.h"
  static uint32_t words[16];
  __attribute__((naked)) static void leave(void) { ASM("bx lr"); }
  ${['', ...codes]
    .map(
      (code, index) => `__attribute__((naked, aligned(8))) static uint32_t time${index}(uint32_t *) {
        ASM("push {r4-r8, lr}; movw r7, #0x1004; movt r7, #0xe000; movw r4, #0xed04; movt r4, #0xe000\\n"
          "mov r5, #0x10000000; mov r6, #0x14000000; adr.w r3, 1f; adds r3, #1; str r3, [r0]; str r3, [r0, #4]\\n"
          "str r0, [r0, #32]; mov r2, #-1; movs r1, #4; ${setUp}; .balign 8; ldr r8, [r7]; nop.w\\n"
          "${code}\\n"
          "1: nop.w; ldr r0, [r7]; sub r0, r8; pop {r4-r8, pc}");
      }`,
    )
    .join('\n')}
  static uint32_t (*const timers[])(uint32_t *) = {${['', ...codes].map((_, index) => `time${index}`)}};
  int main(void) {
    vector_table[SVCALL] = vector_table[PENDSV] = vector_table[SYSTICK] = leave;
    start_cycle_counter();
    for (unsigned i = 0; i < sizeof timers / 4; i++) {
      uint32_t least = ~0, most = 0;
      MSR(control, 0);
      for (int run = 0; run < 300; run++) {
        uint32_t cycles = timers[i](words);
        if (run > 0 && cycles < least) least = cycles;
        if (run > 0 && cycles > most) most = cycles;
      }
      printf("%lu %lu\\n", least, most);
    }
  }`

function measure(engine, codes: string[], { setUp = '', timing = undefined as FlashTiming | undefined } = {}) {
  const machine = new Machine(build({ 'main.c': program(codes, setUp) }), engine, { timing }).run()
  expect(machine.code).toBe(0)
  const lines = machine.output.toString().trim().split('\n')
  const [[overhead], ...ranges] = lines.map((line) => line.split(' ').map(Number))
  return ranges.map(([least, most]) => ({ least: least - overhead, most: most - overhead }))
}

describeWith([GCC], 'cycle counts by DWT_CYCCNT', () => {
  describe.each(ENGINES)('%s', (engine) => {
    let measured
    beforeAll(() => {
      measured = measure(
        engine,
        CASES.map(([code]) => code),
      )
    })

    it.each(CASES.map(([code, least, most = least], index) => ({ code, least, most, index })))(
      '$code takes $least to $most',
      ({ least, most, index }) => {
        expect(measured[index].least).toBeGreaterThanOrEqual(least)
        expect(measured[index].most).toBeLessThanOrEqual(most)
        expect(measured[index].most).toBe(measured[index].least)
      },
    )

    it('adds 17 cycles each way for a float context, and none while it is stacked lazily', () => {
      const call = (setUp) => measure(engine, ['svc 0'], { setUp })[0].most
      const useFloat = 'vmov s0, r0'
      const eager = `mov r8, #0x80000000; str r8, [r4, #0x230]; ${useFloat}`
      expect(call(eager) - call('')).toBe(2 * 17)
      expect(call(useFloat)).toBe(call(''))
    })

    it('waits for each 64-bit line of flash, unless the accelerator has it', () => {
      const code = '.rept 32; add.w r2, r1; .endr'
      const cycles = (latency, instructionCache, prefetch = false) =>
        measure(engine, [code], { timing: { latency, instructionCache, prefetch, dataCache: false } })[0].most
      expect(cycles(0, false)).toBe(32)
      expect(cycles(2, false)).toBe(32 + 16 * 2)
      expect(cycles(4, false)).toBe(32 + 16 * 4)
      expect(cycles(4, true)).toBe(32)
      expect(cycles(4, false, true)).toBeLessThan(cycles(4, false))
      // Flash still delivers only one line in five cycles.
      expect(cycles(4, false, true)).toBeGreaterThanOrEqual(16 * 5)
    })
  })
})

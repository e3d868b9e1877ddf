import { expect, it } from 'vitest'
import { hex } from '../../main/emulator/kernel/findings'
import { describeWith } from '../support/tools'
import { expand } from './streams/form'
import { build, GCC } from './support/build'
import { ENGINES, Machine } from './support/machine'
import { QEMU, runOnQemu } from './support/qemu'
import { Random, SEEDS } from './support/random'

/** The holes in the tables of the ARMv7-M Architecture Reference Manual, A5 and A6. `x` is any bit. */
const UNDEFINED = [
  '1101 1110 xxxx xxxx',
  '1011 {0110 00|0110 010|0110 1|0111|1000|1010 10}',
  // SRS, RFE, and the exclusives of other profiles
  '1110 {1000 00|1001 10}',
  '1110 1000 110x xxxx xxxx xxxx {001x|0110|1xxx}',
  '1110 1000 1100 xxxx xxxx xxxx 000x',
  // Data processing
  '1110 101 {0101|0111|1001|1100|1111|0110 1}',
  '1110 1010 1100 xxxx xxxx xxxx xxx1',
  '1111 0x0 {0101|0110|0111|1001|1100|1111} x xxxx 0',
  '1111 0x1 {xxxx1|00010|00110|01000|01110|11110} xxxx 0',
  '1111 1010 xxxx xxxx {0|10|110|1110}',
  '1111 1010 0xxx xxxx 1111 xxxx {0001|001|01}',
  '1111 1010 011x xxxx 1111 xxxx 1',
  '1111 1010 1x11 xxxx 1111 xxxx 0',
  '1111 1010 1xxx xxxx 1111 xxxx {0x11|11}',
  '1111 1010 101x xxxx 1111 xxxx 10{01|1}',
  '1111 1010 11xx xxxx 1111 xxxx 10',
  // Multiplies and divides
  '1111 1011 0xxx xxxx xxxx xxxx {1|01}',
  '1111 1011 0{000|01x|1xx} xxxx xxxx xxxx 001',
  '1111 1011 0111 xxxx xxxx xxxx 0001',
  '1111 1011 10x0 xxxx xxxx xxxx {1|01|001|0001}',
  '1111 1011 10x1 xxxx xxxx xxxx {0|10|110|1110}',
  '1111 1011 1100 xxxx xxxx xxxx {0001|001|01|111}',
  '1111 1011 1101 xxxx xxxx xxxx {0|10|111}',
  '1111 1011 1110 xxxx xxxx xxxx {0001|001|010|0111|1}',
  '1111 1011 1111',
  // BLX to ARM state, UDF, SMC, HVC, BXJ, SUBS PC, LR, wide CPS, ENTERX
  '1111 0xxx xxxx xxxx 11x0',
  '1111 0111 1xxx xxxx 10x0',
  '1111 0011 110x xxxx 10x0',
  '1111 0011 1010 1111 1000 0{1xx|01x|001}',
  '1111 0011 1011 1111 1000 1111 {000|0011|0111|1}',
  // Single loads and stores
  '1111 100x x11',
  '1111 1001 {xxx0|x101}',
  '1111 1000 xxx0 1111',
  '1111 1000 0xxx 0xxx 0xxx {10x0|01|001|0001|0000 1|0000 01}',
  // Double precision, FPv5 and Advanced SIMD
  '1110 1110 xxxx xxxx xxxx 1011 xxx0',
  '1110 1110 1x00 xxxx xxxx 1010 x1x0',
  '1110 1110 1x11 {011x|1001} xxxx 1010 x1x0',
  '1110 1110 {1xxx|01xx} xxxx xxxx 1011 xxx1',
  '1110 1110 00xx xxxx xxxx 1011 x{1x|01}1',
  '1110 1110 {001|01x|10x|110}x xxxx xxxx 1010 xxx1',
  '1110 110{1 1x1|0 0x1}1 xxxx xxxx 101',
  '1111 1110 xxxx xxxx xxxx 101',
]
const OTHER_COPROCESSORS = ['111x {1101 xxxx|1100 1xxx|1100 01xx|1100 001x|1110 xxxx} xxxx xxxx {0|100|11}']

/** QEMU 7 executes LDREXD and STREXD, which ARMv7-M does not have. */
const NOT_ON_QEMU = ['1110 1000 110x xxxx xxxx xxxx 0111']

const UNDEFINSTR = 1 << 16
const NOCP = 1 << 19

function samples(patterns: string[], random: Random, cfsr) {
  return patterns.flatMap(expand).flatMap((spaced) => {
    const pattern = spaced.replaceAll(' ', '')
    const bits = pattern.padEnd(pattern.startsWith('111') ? 32 : 16, 'x')
    const sample = () =>
      parseInt(
        bits.replace(/x/g, () => String(random.between(0, 1))),
        2,
      )
    return Array.from({ length: 24 }, () => ({ encoding: hex(sample(), bits.length / 4), cfsr }))
  })
}

/** Tries each encoding in turn, and prints the CFSR that it leaves. */
const program = (encodings: string[]) => `
  #include "harness.h"
  extern const uint32_t first[], last[];
  __asm__(".text; .balign 8; first:\\n"
    ${encodings.map((encoding) => `".inst.${encoding.length > 6 ? 'w' : 'n'} ${encoding}; bx lr; .balign 8\\n"`).join('\n')}
    "last:");
  static const uint32_t *volatile tried;
  static volatile uint32_t cfsr;
  static void next(void) {
    if (tried) printf("0x%08lX\\n", cfsr);
    tried = tried ? tried + 2 : first;
    if (tried == last) exit(0);
    cfsr = 0;
    ASM("msr msp, %0; mov lr, %1; bx %2" :: "r"(0x20017000), "r"(next), "r"((uint32_t)tried + 1) : "lr", "memory");
  }
  uint32_t on_exception(Frame *frame, uint32_t exc_return) {
    cfsr = frame->pc == (uint32_t)tried ? SCB->CFSR : ~0;
    SCB->CFSR = ~0;
    frame->pc = (uint32_t)next & ~1;
    frame->xpsr = BIT(24);
    return exc_return;
  }
  int main(void) { next(); }`

/** The cases that did not fault as they should. */
function wrong(cases, run: (elf: Buffer) => { output: Buffer }) {
  const { output } = run(build({ 'main.c': program(cases.map(({ encoding }) => encoding)) }))
  const lines = output.toString().split('\n')
  return cases.flatMap(({ encoding, cfsr }, i) => (lines[i] === hex(cfsr) ? [] : `${encoding}: CFSR ${lines[i]}`))
}

describeWith([GCC, QEMU], 'undefined encodings', () => {
  it.each(SEEDS)('fault as the architecture says and as on QEMU, seed %i', (seed) => {
    const random = new Random(seed)
    const cases = [...samples(UNDEFINED, random, UNDEFINSTR), ...samples(OTHER_COPROCESSORS, random, NOCP)]
    expect.soft(wrong(cases, runOnQemu), 'QEMU').toEqual([])
    cases.push(...samples(NOT_ON_QEMU, random, UNDEFINSTR))
    for (const engine of ENGINES)
      expect(
        wrong(cases, (elf) => new Machine(elf, engine).run()),
        engine,
      ).toEqual([])
  })
})

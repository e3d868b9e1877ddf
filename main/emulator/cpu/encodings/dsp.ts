import type { Op } from '../execute'
import { NONE } from '../instruction'
import { type Build, immediateShift, type Row, row } from './row'
import { optional } from './wide'

/** `v` gathers the bits that select among twins; execute/dsp.ts says what they mean. */
const three =
  (op: Op): Build =>
  ({ d, n, m, v = 0 }) => ({ op, rd: d, rn: n, rm: m, variant: v })
const accumulating =
  (op: Op, extra = 0): Build =>
  ({ d, n, m, a, v = 0 }) => ({ op, rd: d, rn: n, rm: m, ra: optional(a), variant: v | extra })
const long =
  (op: Op): Build =>
  ({ l, h, n, m, v }) => ({ op, rd: l, ra: h, rn: n, rm: m, variant: v })

const PARALLEL: readonly [name: string, opcode: string][] = [
  ['ADD8', '000'],
  ['ADD16', '001'],
  ['ASX', '010'],
  ['SUB8', '100'],
  ['SUB16', '101'],
  ['SAX', '110'],
]

const parallel =
  (opcode: string): Build =>
  ({ d, n, m, u, v }) =>
    v === 3 ? null : { op: 'parallel', rd: d, rn: n, rm: m, signed: !u, imm: parseInt(opcode, 2), variant: v }

const subtractHigh: Build = (bits) => (optional(bits.a) === NONE ? null : accumulating('multiplyHigh', 2)(bits))

/** What ARMv7E-M adds. */
// prettier-ignore
export const DSP: readonly Row[] = [
  ...PARALLEL.map(([name, opcode]) => row(name, `11111010 1${opcode} nnnn 1111 dddd 0uvv mmmm`, parallel(opcode))),
  row('PKHBT, PKHTB',     '1110101 0110 0 nnnn 0 iii dddd ii v0 mmmm',
    ({ d, n, m, i, v }) => ({ op: 'pack', rd: d, rn: n, rm: m, ...immediateShift(2 * v, i), variant: v })),
  row('SXTAB16, UXTAB16', '11111010 001u nnnn 1111 dddd 10rr mmmm',
    ({ u, n, d, r, m }) => ({ op: 'extend16', rd: d, rn: optional(n), rm: m, amount: 8 * r, signed: !u })),
  row('QADD, QDADD, QSUB, QDSUB', '11111010 1000 nnnn 1111 dddd 10vv mmmm', three('addSaturating')),
  row('SEL',              '11111010 1010 nnnn 1111 dddd 1000 mmmm',  three('select')),
  row('SMLAxy, SMULxy',   '11111011 0001 nnnn aaaa dddd 00vv mmmm',  accumulating('multiplyHalves')),
  row('SMLAD, SMUAD',     '11111011 0010 nnnn aaaa dddd 000v mmmm',  accumulating('multiplyDual')),
  row('SMLAWy, SMULWy',   '11111011 0011 nnnn aaaa dddd 000v mmmm',  accumulating('multiplyWordByHalf')),
  row('SMLSD, SMUSD',     '11111011 0100 nnnn aaaa dddd 000v mmmm',  accumulating('multiplyDual', 2)),
  row('SMMLA, SMMUL',     '11111011 0101 nnnn aaaa dddd 000v mmmm',  accumulating('multiplyHigh')),
  row('SMMLS',            '11111011 0110 nnnn aaaa dddd 000v mmmm',  subtractHigh),
  row('USADA8, USAD8',    '11111011 0111 nnnn aaaa dddd 0000 mmmm',  accumulating('sumDifferences')),
  row('SMLALxy',          '11111011 1100 nnnn llll hhhh 10vv mmmm',  long('multiplyHalvesLong')),
  row('SMLALD, SMLSLD',   '11111011 110v nnnn llll hhhh 110v mmmm',  long('multiplyDualLong')),
]

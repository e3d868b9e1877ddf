import type { Op } from '../execute'
import { UNPRIVILEGED } from '../execute/memory'
import { NONE, type Operands } from '../instruction'
import { PC } from '../layout'
import { type Bits, type Build, immediateShift, multiple, type Row, row, SHIFTS, signExtend } from './row'

/** In many encodings PC stands for "no register". */
export function optional(register: number): number {
  return register === PC ? NONE : register
}

/** ThumbExpandImm_C. */
function expandImmediate(bits: number): Partial<Operands> {
  const byte = bits & 0xff
  if (bits < 0x400) return { imm: Math.imul(byte, [1, 0x1_0001, 0x100_0100, 0x101_0101][bits >>> 8]) }
  const imm = (byte | 0x80) << (32 - (bits >>> 7))
  return { imm, carry: imm >>> 31 }
}

/** The operations that exist with both an immediate and a shifted register, by their opcode. */
const DATA_PROCESSING: readonly [name: string, opcode: string, op: Op][] = [
  ['AND, TST', '0000', 'and'],
  ['BIC', '0001', 'bic'],
  ['ORR, MOV', '0010', 'orr'],
  ['ORN, MVN', '0011', 'orn'],
  ['EOR, TEQ', '0100', 'eor'],
  ['ADD, CMN', '1000', 'add'],
  ['ADC', '1010', 'adc'],
  ['SBC', '1011', 'sbc'],
  ['SUB, CMP', '1101', 'sub'],
  ['RSB', '1110', 'rsb'],
]

function dataProcessing(op: Op, { s, d, n }: Bits, operand: Partial<Operands>): ReturnType<Build> {
  const compares = s === 1 && ['and', 'eor', 'add', 'sub'].includes(op)
  const rn = op === 'orr' || op === 'orn' ? optional(n) : n
  const flags = s ? 'always' : 'never'
  return { op: op === 'orr' && rn === NONE ? 'mov' : op, rd: compares ? optional(d) : d, rn, flags, ...operand }
}

/** The loads and stores of one register, by their sign, size and direction bits. */
const SINGLES: readonly [name: string, sign: string, opcode: string, op: Op, width: number][] = [
  ['STRB', '0', '000', 'store', 1],
  ['STRH', '0', '010', 'store', 2],
  ['STR', '0', '100', 'store', 4],
  ['LDRB', '0', '001', 'load', 1],
  ['LDRH', '0', '011', 'load', 2],
  ['LDR', '0', '101', 'load', 4],
  ['LDRSB', '1', '001', 'load', 1],
  ['LDRSH', '1', '011', 'load', 2],
]

function singleRows([name, sign, opcode, op, width]: (typeof SINGLES)[number]): Row[] {
  const form = (label: string, up: string, rest: string, address: (bits: Bits) => Partial<Operands> | null): Row =>
    row(`${name} ${label}`, `1111100 ${sign} ${up} ${opcode} ${rest}`, (bits) => {
      const operands = address(bits)
      if (!operands) return null
      // A narrow load into PC is PLD, PLI or another hint.
      if (op === 'load' && width < 4 && bits.t === PC) return { op: 'nop' }
      return { op, rd: bits.t, rn: bits.n ?? NONE, width, signed: sign === '1', ...operands }
    })
  const literal = form('literal', 'u', '1111 tttt iiiiiiiiiiii', ({ u, i, pc }) => ({ imm: (pc & ~3) + (u ? i : -i) }))
  return [
    ...(op === 'load' ? [literal] : []),
    form('imm12', '1', 'nnnn tttt iiiiiiiiiiii', ({ i }) => ({ imm: i })),
    form('unprivileged', '0', 'nnnn tttt 1110 iiiiiiii', ({ i }) => ({ imm: i, variant: UNPRIVILEGED })),
    form('imm8', '0', 'nnnn tttt 1puw iiiiiiii', ({ p, u, w, i }) =>
      p || w ? { imm: p * (u ? i : -i), writeback: w * (u ? i : -i) } : null,
    ),
    form('reg', '0', 'nnnn tttt 000000 ii mmmm', ({ i, m }) => ({ rm: m, amount: i })),
  ]
}

const dual: Build = ({ p, u, w, l, n, t, x, i, pc }) => {
  if ((!p && !w) || t === PC || x === PC) return null
  const offset = u ? 4 * i : -4 * i
  const slots = [t, x]
  if (l && n === PC) return w ? null : { op: 'loadWords', slots, imm: (pc & ~3) + offset }
  return { op: l ? 'loadWords' : 'storeWords', rn: n, slots, imm: p * offset, writeback: w * offset }
}

const plainImmediate =
  (op: 'add' | 'sub'): Build =>
  ({ d, n, i, pc }) =>
    n === PC ? { op: 'mov', rd: d, imm: (pc & ~3) + (op === 'add' ? i : -i) } : { op, rd: d, rn: n, imm: i }

const saturate: Build = ({ u, h, n, d, i, w }) => ({
  op: 'saturate',
  rd: d,
  rm: n,
  ...immediateShift(2 * h, i),
  signed: !u,
  width: u ? w : w + 1,
})

const extract: Build = ({ u, n, d, i, w }) =>
  i + w < 32 ? { op: 'extract', rd: d, rn: n, amount: i, width: w + 1, signed: !u } : null

const insert: Build = ({ n, d, i, w }) =>
  w >= i ? { op: 'insert', rd: d, rn: optional(n), amount: i, width: w - i + 1 } : null

const extend =
  (width: number): Build =>
  ({ u, n, d, r, m }) => ({ op: 'extend', rd: d, rn: optional(n), rm: m, amount: 8 * r, width, signed: !u })

const unary =
  (op: Op): Build =>
  ({ d, m }) => ({ op, rd: d, rm: m })

const longMultiply =
  (variant: number): Build =>
  ({ u, n, l, h, m }) => ({ op: 'multiplyLong', rd: l, ra: h, rn: n, rm: m, signed: u === 0, variant })

const farBranch: Build = ({ s, i, l, j, k, x, pc }) => {
  const offset = (s << 23) | ((~(j ^ s) & 1) << 22) | ((~(k ^ s) & 1) << 21) | (i << 11) | x
  return { op: 'branch', imm: pc + 2 * signExtend(offset, 24), link: l === 1 }
}

const conditionalBranch: Build = ({ s, c, i, j, k, x, pc }) => {
  const offset = (s << 19) | (k << 18) | (j << 17) | (i << 11) | x
  return c < 14 ? { op: 'branch', condition: c, imm: pc + 2 * signExtend(offset, 20) } : null
}

const tableBranch: Build = ({ n, h, m, pc }) => ({
  op: 'tableBranch',
  rn: optional(n),
  rm: m,
  imm: n === PC ? pc : 0,
  amount: h,
  width: 1 + h,
})

/** The 32-bit Thumb-2 encodings of ARMv7-M. The first row that matches wins. */
// prettier-ignore
export const WIDE: readonly Row[] = [
  row('LDM, STM T2',    '1110100 010 wl nnnn rrrrrrrrrrrrrrrr',      ({ w, l, n, r }) => multiple(l === 1, n, r, false, w === 1)),
  row('LDMDB, STMDB',   '1110100 100 wl nnnn rrrrrrrrrrrrrrrr',      ({ w, l, n, r }) => multiple(l === 1, n, r, true, w === 1)),
  row('STREX',          '1110100 00100 nnnn tttt dddd iiiiiiii',     ({ n, t, d, i }) => ({ op: 'strex', rd: t, ra: d, rn: n, imm: 4 * i })),
  row('LDREX',          '1110100 00101 nnnn tttt 1111 iiiiiiii',     ({ n, t, i }) => ({ op: 'ldrex', rd: t, rn: n, imm: 4 * i })),
  row('STREXB, STREXH', '1110100 01100 nnnn tttt 1111 010h dddd',    ({ n, t, h, d }) => ({ op: 'strex', rd: t, ra: d, rn: n, width: 1 + h })),
  row('LDREXB, LDREXH', '1110100 01101 nnnn tttt 1111 010h 1111',    ({ n, t, h }) => ({ op: 'ldrex', rd: t, rn: n, width: 1 + h })),
  row('TBB, TBH',       '1110100 01101 nnnn 1111 0000 000h mmmm',    tableBranch),
  row('LDRD, STRD',     '1110100 pu1wl nnnn tttt xxxx iiiiiiii',     dual),
  ...SINGLES.flatMap(singleRows),

  ...DATA_PROCESSING.flatMap(([name, opcode, op]) => [
    row(`${name} reg`,  `1110101 ${opcode} s nnnn 0 iii dddd ii yy mmmm`,  (f) => dataProcessing(op, f, { rm: f.m, ...immediateShift(f.y, f.i) })),
    row(`${name} imm`,  `11110 i 0 ${opcode} s nnnn 0 iii dddd iiiiiiii`,  (f) => dataProcessing(op, f, expandImmediate(f.i))),
  ]),
  row('ADDW, ADR T3',   '11110 i 100000 nnnn 0 iii dddd iiiiiiii',   plainImmediate('add')),
  row('SUBW, ADR T2',   '11110 i 101010 nnnn 0 iii dddd iiiiiiii',   plainImmediate('sub')),
  row('MOVW',           '11110 i 100100 hhhh 0 iii dddd iiiiiiii',   ({ d, h, i }) => ({ op: 'mov', rd: d, imm: (h << 12) | i })),
  row('MOVT',           '11110 i 101100 hhhh 0 iii dddd iiiiiiii',   ({ d, h, i }) => ({ op: 'movt', rd: d, imm: (h << 28) | (i << 16) })),
  row('SSAT16, USAT16', '11110 0 11u010 nnnn 0 000 dddd 0000 wwww',  ({ u, n, d, w }) => ({ op: 'saturate16', rd: d, rm: n, signed: !u, width: u ? w : w + 1 })),
  row('SSAT, USAT',     '11110 0 11u0h0 nnnn 0 iii dddd ii0 wwwww',  saturate),
  row('SBFX, UBFX',     '11110 0 11u100 nnnn 0 iii dddd ii0 wwwww',  extract),
  row('BFI, BFC',       '11110 0 110110 nnnn 0 iii dddd ii0 wwwww',  insert),

  row('LSL, LSR, ASR, ROR reg T2', '11111010 0yys nnnn 1111 dddd 0000 mmmm',
    ({ y, s, n, d, m }) => ({ op: 'shift', rd: d, rn: n, rm: m, shift: SHIFTS[y], flags: s ? 'always' : 'never' })),
  row('SXTAH, UXTAH',   '11111010 000u nnnn 1111 dddd 10rr mmmm',    extend(2)),
  row('SXTAB, UXTAB',   '11111010 010u nnnn 1111 dddd 10rr mmmm',    extend(1)),
  row('REV T2',         '11111010 1001 .... 1111 dddd 1000 mmmm',    unary('rev')),
  row('REV16 T2',       '11111010 1001 .... 1111 dddd 1001 mmmm',    unary('rev16')),
  row('RBIT',           '11111010 1001 .... 1111 dddd 1010 mmmm',    unary('rbit')),
  row('REVSH T2',       '11111010 1001 .... 1111 dddd 1011 mmmm',    unary('revsh')),
  row('CLZ',            '11111010 1011 .... 1111 dddd 1000 mmmm',    unary('clz')),

  row('MLA, MUL T2',    '11111011 0000 nnnn aaaa dddd 0000 mmmm',    ({ n, a, d, m }) => ({ op: 'mul', rd: d, rn: n, rm: m, ra: optional(a) })),
  row('MLS',            '11111011 0000 nnnn aaaa dddd 0001 mmmm',    ({ n, a, d, m }) => ({ op: 'mls', rd: d, rn: n, rm: m, ra: a })),
  row('SMULL, UMULL',   '11111011 10u0 nnnn llll hhhh 0000 mmmm',    longMultiply(0)),
  row('SMLAL, UMLAL',   '11111011 11u0 nnnn llll hhhh 0000 mmmm',    longMultiply(1)),
  row('UMAAL',          '11111011 1110 nnnn llll hhhh 0110 mmmm',    longMultiply(2)),
  row('SDIV, UDIV',     '11111011 10u1 nnnn 1111 dddd 1111 mmmm',    ({ u, n, d, m }) => ({ op: 'divide', rd: d, rn: n, rm: m, signed: !u })),

  row('MSR',            '11110 011100 0 nnnn 1000 kk00 yyyyyyyy',    ({ n, k, y }) => ({ op: 'msr', rn: n, imm: y, variant: k })),
  row('MRS',            '11110 011111 0 1111 1000 dddd yyyyyyyy',    ({ d, y }) => ({ op: 'mrs', rd: d, imm: y })),
  row('WFE T2',         '11110 0111010 1111 1000 0000 00000010',     () => ({ op: 'wfe' })),
  row('WFI T2',         '11110 0111010 1111 1000 0000 00000011',     () => ({ op: 'wfi' })),
  row('SEV T2',         '11110 0111010 1111 1000 0000 00000100',     () => ({ op: 'sev' })),
  row('NOP, YIELD, DBG', '11110 0111010 1111 1000 0000 ........',    () => ({ op: 'nop' })),
  row('CLREX',          '11110 0111011 1111 1000 1111 0010 ....',    () => ({ op: 'clrex' })),
  row('DSB, DMB',       '11110 0111011 1111 1000 1111 010. ....',    () => ({ op: 'nop' })),
  row('ISB',            '11110 0111011 1111 1000 1111 0110 ....',    () => ({ op: 'isb' })),
  row('B T3',           '11110 s cccc iiiiii 10j0k xxxxxxxxxxx',     conditionalBranch),
  row('B T4, BL',       '11110 s iiiiiiiiii 1lj1k xxxxxxxxxxx',      farBranch),
]

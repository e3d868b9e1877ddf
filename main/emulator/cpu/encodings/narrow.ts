import type { Op } from '../execute'
import { LR, PC, SP } from '../layout'
import { type Build, immediateShift, multiple, type Row, row, SHIFTS, signExtend } from './row'

const flags = 'outside-it'

const inPlace =
  (op: Op): Build =>
  ({ d, m }) => ({ op, rd: d, rn: d, rm: m, flags })
const compare =
  (op: Op): Build =>
  ({ n, m }) => ({ op, rn: n, rm: m, flags: 'always' })
const shiftByImmediate =
  (type: number): Build =>
  ({ d, m, i }) => ({ op: 'mov', rd: d, rm: m, ...immediateShift(type, i), flags })
const shiftByRegister =
  (type: number): Build =>
  ({ d, m }) => ({ op: 'shift', rd: d, rn: d, rm: m, shift: SHIFTS[type], flags })
const indexed =
  (op: Op, width: number, signed = false): Build =>
  ({ t, n, m }) => ({ op, rd: t, rn: n, rm: m, width, signed })
const offset =
  (op: Op, width: number): Build =>
  ({ t, n = SP, i }) => ({ op, rd: t, rn: n, imm: i * width, width })
const extend =
  (width: number, signed: boolean): Build =>
  ({ d, m }) => ({ op: 'extend', rd: d, rm: m, width, signed })
const unary =
  (op: Op): Build =>
  ({ d, m }) => ({ op, rd: d, rm: m })

const addHigh: Build = ({ d, m, pc }) => {
  if (d === PC) return { op: 'jump', rm: m, imm: pc }
  return m === PC ? { op: 'add', rd: d, rn: d, imm: pc } : { op: 'add', rd: d, rn: d, rm: m }
}

const moveHigh: Build = ({ d, m, pc }) => {
  if (m === PC) return d === PC ? { op: 'branch', imm: pc } : { op: 'mov', rd: d, imm: pc }
  return d === PC ? { op: 'jump', rm: m } : { op: 'mov', rd: d, rm: m }
}

/** The 16-bit Thumb encodings. The first row that matches wins. */
// prettier-ignore
export const NARROW: readonly Row[] = [
  row('LSL imm T1',     '00000 iiiii mmm ddd',    shiftByImmediate(0)),
  row('LSR imm T1',     '00001 iiiii mmm ddd',    shiftByImmediate(1)),
  row('ASR imm T1',     '00010 iiiii mmm ddd',    shiftByImmediate(2)),
  row('ADD reg T1',     '0001100 mmm nnn ddd',    ({ d, n, m }) => ({ op: 'add', rd: d, rn: n, rm: m, flags })),
  row('SUB reg T1',     '0001101 mmm nnn ddd',    ({ d, n, m }) => ({ op: 'sub', rd: d, rn: n, rm: m, flags })),
  row('ADD imm T1',     '0001110 iii nnn ddd',    ({ d, n, i }) => ({ op: 'add', rd: d, rn: n, imm: i, flags })),
  row('SUB imm T1',     '0001111 iii nnn ddd',    ({ d, n, i }) => ({ op: 'sub', rd: d, rn: n, imm: i, flags })),
  row('MOV imm T1',     '00100 ddd iiiiiiii',     ({ d, i }) => ({ op: 'mov', rd: d, imm: i, flags })),
  row('CMP imm T1',     '00101 nnn iiiiiiii',     ({ n, i }) => ({ op: 'sub', rn: n, imm: i, flags: 'always' })),
  row('ADD imm T2',     '00110 ddd iiiiiiii',     ({ d, i }) => ({ op: 'add', rd: d, rn: d, imm: i, flags })),
  row('SUB imm T2',     '00111 ddd iiiiiiii',     ({ d, i }) => ({ op: 'sub', rd: d, rn: d, imm: i, flags })),

  row('AND reg T1',     '010000 0000 mmm ddd',    inPlace('and')),
  row('EOR reg T1',     '010000 0001 mmm ddd',    inPlace('eor')),
  row('LSL reg T1',     '010000 0010 mmm ddd',    shiftByRegister(0)),
  row('LSR reg T1',     '010000 0011 mmm ddd',    shiftByRegister(1)),
  row('ASR reg T1',     '010000 0100 mmm ddd',    shiftByRegister(2)),
  row('ADC reg T1',     '010000 0101 mmm ddd',    inPlace('adc')),
  row('SBC reg T1',     '010000 0110 mmm ddd',    inPlace('sbc')),
  row('ROR reg T1',     '010000 0111 mmm ddd',    shiftByRegister(3)),
  row('TST reg T1',     '010000 1000 mmm nnn',    compare('and')),
  row('RSB imm T1',     '010000 1001 nnn ddd',    ({ d, n }) => ({ op: 'rsb', rd: d, rn: n, flags })),
  row('CMP reg T1',     '010000 1010 mmm nnn',    compare('sub')),
  row('CMN reg T1',     '010000 1011 mmm nnn',    compare('add')),
  row('ORR reg T1',     '010000 1100 mmm ddd',    inPlace('orr')),
  row('MUL T1',         '010000 1101 mmm ddd',    inPlace('mul')),
  row('BIC reg T1',     '010000 1110 mmm ddd',    inPlace('bic')),
  row('MVN reg T1',     '010000 1111 mmm ddd',    ({ d, m }) => ({ op: 'orn', rd: d, rm: m, flags })),

  row('ADD reg T2',     '010001 00 d mmmm ddd',   addHigh),
  row('CMP reg T2',     '010001 01 n mmmm nnn',   compare('sub')),
  row('MOV reg T1',     '010001 10 d mmmm ddd',   moveHigh),
  row('BX',             '010001 11 0 mmmm ...',   ({ m }) => ({ op: 'bx', rm: m })),
  row('BLX',            '010001 11 1 mmmm ...',   ({ m }) => ({ op: 'bx', rm: m, link: true })),

  row('LDR literal T1', '01001 ttt iiiiiiii',     ({ t, i, pc }) => ({ op: 'load', rd: t, imm: (pc & ~3) + 4 * i })),
  row('STR reg T1',     '0101 000 mmm nnn ttt',   indexed('store', 4)),
  row('STRH reg T1',    '0101 001 mmm nnn ttt',   indexed('store', 2)),
  row('STRB reg T1',    '0101 010 mmm nnn ttt',   indexed('store', 1)),
  row('LDRSB reg T1',   '0101 011 mmm nnn ttt',   indexed('load', 1, true)),
  row('LDR reg T1',     '0101 100 mmm nnn ttt',   indexed('load', 4)),
  row('LDRH reg T1',    '0101 101 mmm nnn ttt',   indexed('load', 2)),
  row('LDRB reg T1',    '0101 110 mmm nnn ttt',   indexed('load', 1)),
  row('LDRSH reg T1',   '0101 111 mmm nnn ttt',   indexed('load', 2, true)),
  row('STR imm T1',     '01100 iiiii nnn ttt',    offset('store', 4)),
  row('LDR imm T1',     '01101 iiiii nnn ttt',    offset('load', 4)),
  row('STRB imm T1',    '01110 iiiii nnn ttt',    offset('store', 1)),
  row('LDRB imm T1',    '01111 iiiii nnn ttt',    offset('load', 1)),
  row('STRH imm T1',    '10000 iiiii nnn ttt',    offset('store', 2)),
  row('LDRH imm T1',    '10001 iiiii nnn ttt',    offset('load', 2)),
  row('STR imm T2',     '10010 ttt iiiiiiii',     offset('store', 4)),
  row('LDR imm T2',     '10011 ttt iiiiiiii',     offset('load', 4)),

  row('ADR T1',         '10100 ddd iiiiiiii',     ({ d, i, pc }) => ({ op: 'mov', rd: d, imm: (pc & ~3) + 4 * i })),
  row('ADD SP imm T1',  '10101 ddd iiiiiiii',     ({ d, i }) => ({ op: 'add', rd: d, rn: SP, imm: 4 * i })),
  row('ADD SP imm T2',  '1011 0000 0 iiiiiii',    ({ i }) => ({ op: 'add', rd: SP, rn: SP, imm: 4 * i })),
  row('SUB SP imm T1',  '1011 0000 1 iiiiiii',    ({ i }) => ({ op: 'sub', rd: SP, rn: SP, imm: 4 * i })),
  row('CBZ, CBNZ',      '1011 z0i1 iiiii nnn',    ({ z, n, i, pc }) => ({ op: 'cbz', rn: n, imm: pc + 2 * i, variant: z })),
  row('SXTH T1',        '1011 0010 00 mmm ddd',   extend(2, true)),
  row('SXTB T1',        '1011 0010 01 mmm ddd',   extend(1, true)),
  row('UXTH T1',        '1011 0010 10 mmm ddd',   extend(2, false)),
  row('UXTB T1',        '1011 0010 11 mmm ddd',   extend(1, false)),
  row('PUSH T1',        '1011 010 l rrrrrrrr',    ({ l, r }) => multiple(false, SP, r | (l << LR), true, true)),
  row('POP T1',         '1011 110 p rrrrrrrr',    ({ p, r }) => multiple(true, SP, r | (p << PC), false, true)),
  row('CPS',            '1011 0110 011 d .. ii',  ({ d, i }) => ({ op: 'cps', imm: i, variant: d })),
  row('REV T1',         '1011 1010 00 mmm ddd',   unary('rev')),
  row('REV16 T1',       '1011 1010 01 mmm ddd',   unary('rev16')),
  row('REVSH T1',       '1011 1010 11 mmm ddd',   unary('revsh')),
  row('BKPT',           '1011 1110 iiiiiiii',     ({ i }) => ({ op: 'bkpt', imm: i })),
  row('WFE T1',         '1011 1111 0010 0000',    () => ({ op: 'wfe' })),
  row('WFI T1',         '1011 1111 0011 0000',    () => ({ op: 'wfi' })),
  row('SEV T1',         '1011 1111 0100 0000',    () => ({ op: 'sev' })),
  row('NOP, YIELD T1',  '1011 1111 .... 0000',    () => ({ op: 'nop' })),
  row('IT',             '1011 1111 iiiiiiii',     ({ i }) => ({ op: 'it', imm: i })),

  row('STM T1',         '11000 nnn rrrrrrrr',     ({ n, r }) => multiple(false, n, r, false, true)),
  row('LDM T1',         '11001 nnn rrrrrrrr',     ({ n, r }) => multiple(true, n, r, false, true)),
  row('UDF T1',         '1101 1110 ........',     () => null),
  row('SVC',            '1101 1111 ........',     () => ({ op: 'svc' })),
  row('B T1',           '1101 cccc iiiiiiii',     ({ c, i, pc }) => ({ op: 'branch', condition: c, imm: pc + 2 * signExtend(i, 8) })),
  row('B T2',           '11100 iiiiiiiiiii',      ({ i, pc }) => ({ op: 'branch', imm: pc + 2 * signExtend(i, 11) })),
]

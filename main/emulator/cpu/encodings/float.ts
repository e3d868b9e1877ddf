import type { Op } from '../execute'
import { NEGATE_ADDEND, NEGATE_PRODUCT, TO_ZERO } from '../execute/float'
import { NONE } from '../instruction'
import { PC, S0 } from '../layout'
import { type Bits, type Build, type Row, row } from './row'

/** A single register's number has its low bit apart from the other four. */
function single(high: number | undefined, low: number): number {
  return high === undefined ? NONE : S0 + 2 * high + low
}

function registers(bits: Bits): { sd: number; sn: number; sm: number; float: true } {
  return { sd: single(bits.d, bits.D), sn: single(bits.n, bits.N), sm: single(bits.m, bits.M), float: true }
}

const operation =
  (op: Op, variant = 0): Build =>
  (bits) => ({ op, ...registers(bits), variant: variant | (bits.v ?? 0) })

/** Copies words between core and float registers, as pairs of [to, from]. */
function move(toCore: number, core: number[], first: number): ReturnType<Build> {
  if (core.includes(PC) || first + core.length > S0 + 32) return null
  const slots = core.flatMap((register, i) => (toCore ? [register, first + i] : [first + i, register]))
  return { op: 'vmov', slots, float: true }
}

function run({ D, d, z }: Bits, count: number): number[] | null {
  const first = z ? 32 * D + 2 * d : 2 * d + D
  return count > 0 && first + count <= 32 ? Array.from({ length: count }, (_, i) => S0 + first + i) : null
}

const transferOne: Build = (bits) => {
  const { u, l, r, i, z, pc } = bits
  const slots = run(bits, 1 + z)
  const imm = (u ? 4 * i : -4 * i) + (r === PC ? pc & ~3 : 0)
  return slots && { op: l ? 'loadWords' : 'storeWords', rn: r === PC ? NONE : r, slots, imm, float: true }
}

const transferMany =
  (down: boolean): Build =>
  (bits) => {
    const { w = 1, l, r, i, z } = bits
    const slots = run(bits, z ? i & ~1 : i)
    const span = down ? -4 * i : 4 * i
    const op = l ? 'loadWords' : 'storeWords'
    return slots && { op, rn: r, slots, imm: down ? span : 0, writeback: w * span, float: true }
  }

/** VFPExpandImm. */
const immediate: Build = (bits) => {
  const { i } = bits
  return {
    op: 'vmovImmediate',
    ...registers(bits),
    imm: ((i & 0x80) << 24) | (i & 0x40 ? 0x3e00_0000 : 0x4000_0000) | ((i & 0x3f) << 19),
  }
}

const fixedPoint: Build = (bits) => {
  const width = bits.x ? 32 : 16
  const { sd } = registers(bits)
  const op = bits.o ? 'toInteger' : 'fromInteger'
  const variant = bits.o ? TO_ZERO : 1
  return bits.i > width
    ? null
    : { op, sd, sm: sd, width, amount: width - bits.i, signed: !bits.u, variant, float: true }
}

/** FPv4-SP. Rows that match nothing else in the coprocessor space come last. */
// prettier-ignore
export const FLOAT: readonly Row[] = [
  row('VMLA',             '11101110 0D00 nnnn dddd 1010 N0M0 mmmm',  operation('vmla')),
  row('VMLS',             '11101110 0D00 nnnn dddd 1010 N1M0 mmmm',  operation('vmla', NEGATE_PRODUCT)),
  row('VNMLS',            '11101110 0D01 nnnn dddd 1010 N0M0 mmmm',  operation('vmla', NEGATE_ADDEND)),
  row('VNMLA',            '11101110 0D01 nnnn dddd 1010 N1M0 mmmm',  operation('vmla', NEGATE_ADDEND | NEGATE_PRODUCT)),
  row('VMUL',             '11101110 0D10 nnnn dddd 1010 N0M0 mmmm',  operation('vmul')),
  row('VNMUL',            '11101110 0D10 nnnn dddd 1010 N1M0 mmmm',  operation('vmul', NEGATE_PRODUCT)),
  row('VADD',             '11101110 0D11 nnnn dddd 1010 N0M0 mmmm',  operation('vadd')),
  row('VSUB',             '11101110 0D11 nnnn dddd 1010 N1M0 mmmm',  operation('vsub')),
  row('VDIV',             '11101110 1D00 nnnn dddd 1010 N0M0 mmmm',  operation('vdiv')),
  row('VFNMS',            '11101110 1D01 nnnn dddd 1010 N0M0 mmmm',  operation('vfma', NEGATE_ADDEND)),
  row('VFNMA',            '11101110 1D01 nnnn dddd 1010 N1M0 mmmm',  operation('vfma', NEGATE_ADDEND | NEGATE_PRODUCT)),
  row('VFMA',             '11101110 1D10 nnnn dddd 1010 N0M0 mmmm',  operation('vfma')),
  row('VFMS',             '11101110 1D10 nnnn dddd 1010 N1M0 mmmm',  operation('vfma', NEGATE_PRODUCT)),
  row('VMOV imm',         '11101110 1D11 iiii dddd 1010 0000 iiii',  immediate),
  row('VMOV reg',         '11101110 1D11 0000 dddd 1010 01M0 mmmm',  ({ d, D, m, M }) => ({ op: 'vmov', slots: [single(d, D), single(m, M)], float: true })),
  row('VABS',             '11101110 1D11 0000 dddd 1010 11M0 mmmm',  operation('vabs')),
  row('VNEG',             '11101110 1D11 0001 dddd 1010 01M0 mmmm',  operation('vneg')),
  row('VSQRT',            '11101110 1D11 0001 dddd 1010 11M0 mmmm',  operation('vsqrt')),
  row('VCVTB, VCVTT from half', '11101110 1D11 0010 dddd 1010 v1M0 mmmm', operation('fromHalf')),
  row('VCVTB, VCVTT to half',   '11101110 1D11 0011 dddd 1010 v1M0 mmmm', operation('toHalf')),
  row('VCMP, VCMPE',      '11101110 1D11 0100 dddd 1010 v1M0 mmmm',  operation('vcmp')),
  row('VCMP, VCMPE zero', '11101110 1D11 0101 dddd 1010 v100 0000',  operation('vcmp')),
  row('VCVT from integer', '11101110 1D11 1000 dddd 1010 s1M0 mmmm', (f) => ({ op: 'fromInteger', ...registers(f), width: 32, signed: f.s === 1 })),
  row('VCVT, VCVTR to integer', '11101110 1D11 110s dddd 1010 v1M0 mmmm',
    (f) => ({ op: 'toInteger', ...registers(f), width: 32, signed: f.s === 1, variant: f.v })),
  row('VCVT fixed point', '11101110 1D11 1o1u dddd 1010 x1i0 iiii',  (f) => fixedPoint({ ...f, i: ((f.i & 15) << 1) | (f.i >>> 4) })),

  row('VMOV core, single', '11101110 000c nnnn tttt 1010 N001 0000', ({ c, t, n, N }) => move(c, [t], single(n, N))),
  row('VMOV core, scalar', '11101110 00hc nnnn tttt 1011 0001 0000', ({ c, t, n, h }) => move(c, [t], single(n, h))),
  row('VMOV core, two singles', '11101100 010c xxxx tttt 1010 00M1 mmmm', ({ c, t, x, m, M }) => move(c, [t, x], single(m, M))),
  row('VMOV core, double', '11101100 010c xxxx tttt 1011 0001 mmmm', ({ c, t, x, m }) => move(c, [t, x], single(m, 0))),
  row('VMSR',             '11101110 1110 0001 tttt 1010 0001 0000',  ({ t }) => ({ op: 'vmsr', rn: t, float: true })),
  row('VMRS',             '11101110 1111 0001 tttt 1010 0001 0000',  ({ t }) => ({ op: 'vmrs', rd: t === PC ? NONE : t, float: true })),

  row('VLDR, VSTR',       '11101101 uD0l rrrr dddd 101z iiiiiiii',   transferOne),
  row('VLDM, VSTM, VPOP', '11101100 1Dwl rrrr dddd 101z iiiiiiii',   transferMany(false)),
  row('VLDMDB, VSTMDB, VPUSH', '11101101 0D1l rrrr dddd 101z iiiiiiii', transferMany(true)),

  row('Other float',      '111.11.. ........ .... 101. ........',    () => ({ op: 'undefinedFloat' })),
  row('Other coprocessor', '111.11.. ........ .... .... ........',   () => ({ op: 'noCoprocessor' })),
]

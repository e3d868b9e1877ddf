import type { Cpu } from '../cpu'
import { add, compare, divide, fusedMultiplyAdd, multiply, squareRoot } from '../fpu/arithmetic'
import { fromHalf, fromInteger, toHalf, toInteger } from '../fpu/convert'
import { FPSCR_MASK, NEAREST, roundingMode, SIGN, TOWARD_ZERO } from '../fpu/round'
import { type Execute, type Instruction, NONE } from '../instruction'
import { FPSCR } from '../layout'
import { setFlags } from './alu'
import { orZero } from './integer'

/** Variants of the multiplies. */
export const NEGATE_PRODUCT = 1
export const NEGATE_ADDEND = 2
/** The variant of `toInteger` that ignores FPSCR's rounding mode. */
export const TO_ZERO = 1

/** The sign bit if the instruction negates this term, else 0. */
export function signOf(i: Instruction, term: number): number {
  return i.variant & term ? SIGN : 0
}

function product(s: Int32Array, i: Instruction): number {
  return multiply(s, s[i.sn], s[i.sm]) ^ signOf(i, NEGATE_PRODUCT)
}

function vmov({ s }: Cpu, { slots }: Instruction): void {
  for (let k = 0; k < slots.length; k += 2) s[slots[k]] = s[slots[k + 1]]
}

/** Variant 1 is VCMPE. */
function vcmp({ s }: Cpu, i: Instruction): void {
  const flags = compare(s, s[i.sd], orZero(s, i.sm), i.variant === 1)
  s[FPSCR] = (s[FPSCR] & 0x0fff_ffff) | (flags << 28)
}

/** Variant 1 is the top half. */
function narrowToHalf({ s }: Cpu, i: Instruction): void {
  const half = toHalf(s, s[i.sm])
  s[i.sd] = i.variant ? (s[i.sd] & 0xffff) | (half << 16) : (s[i.sd] & ~0xffff) | half
}

/** Variant 1 is the fixed-point form, which always rounds to nearest. */
function integerToFloat({ s }: Cpu, i: Instruction): void {
  const top = s[i.sm] << (32 - i.width)
  const value = i.signed ? top >> (32 - i.width) : top >>> (32 - i.width)
  s[i.sd] = fromInteger(s, value, i.amount, i.variant ? NEAREST : roundingMode(s))
}

function floatToInteger({ s }: Cpu, i: Instruction): void {
  s[i.sd] = toInteger(s, s[i.sm], i.amount, i.width, i.signed, i.variant === TO_ZERO ? TOWARD_ZERO : roundingMode(s))
}

type Name =
  | ('vadd' | 'vsub' | 'vmul' | 'vdiv' | 'vsqrt' | 'vmla' | 'vfma' | 'vabs' | 'vneg' | 'vcmp')
  | ('vmov' | 'vmovImmediate' | 'vmrs' | 'vmsr' | 'toHalf' | 'fromHalf' | 'toInteger' | 'fromInteger')

export const FLOAT: Record<Name, Execute> = {
  vadd: ({ s }, i) => (s[i.sd] = add(s, s[i.sn], s[i.sm], false)),
  vsub: ({ s }, i) => (s[i.sd] = add(s, s[i.sn], s[i.sm], true)),
  vmul: ({ s }, i) => (s[i.sd] = product(s, i)),
  vdiv: ({ s }, i) => (s[i.sd] = divide(s, s[i.sn], s[i.sm])),
  vsqrt: ({ s }, i) => (s[i.sd] = squareRoot(s, s[i.sm])),
  vmla: ({ s }, i) => (s[i.sd] = add(s, s[i.sd] ^ signOf(i, NEGATE_ADDEND), product(s, i), false)),
  vfma: ({ s }, i) =>
    (s[i.sd] = fusedMultiplyAdd(s, s[i.sd] ^ signOf(i, NEGATE_ADDEND), s[i.sn] ^ signOf(i, NEGATE_PRODUCT), s[i.sm])),
  vabs: ({ s }, i) => (s[i.sd] = s[i.sm] & ~SIGN),
  vneg: ({ s }, i) => (s[i.sd] = s[i.sm] ^ SIGN),
  vcmp,
  vmov,
  vmovImmediate: ({ s }, i) => (s[i.sd] = i.imm),
  vmrs: ({ s }, i) => (i.rd === NONE ? setFlags(s, s[FPSCR]) : (s[i.rd] = s[FPSCR])),
  vmsr: ({ s }, i) => (s[FPSCR] = s[i.rn] & FPSCR_MASK),
  toHalf: narrowToHalf,
  fromHalf: ({ s }, i) => (s[i.sd] = fromHalf(s, (s[i.sm] >>> (16 * i.variant)) & 0xffff)),
  toInteger: floatToInteger,
  fromInteger: integerToFloat,
}

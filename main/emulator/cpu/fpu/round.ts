import { FPSCR } from '../layout'

/** FPSCR's cumulative flags and controls. */
export const IOC = 1 << 0
export const DZC = 1 << 1
export const OFC = 1 << 2
export const UFC = 1 << 3
export const IXC = 1 << 4
export const IDC = 1 << 7
export const RMODE = 3 << 22
export const FZ = 1 << 24
export const DN = 1 << 25
export const AHP = 1 << 26
export const FPSCR_MASK = 0xf7c0_009f | 0

export const NEAREST = 0
export const UPWARD = 1
export const DOWNWARD = 2
export const TOWARD_ZERO = 3

export const SIGN = 1 << 31
export const INFINITY = 0x7f80_0000
export const QUIET = 0x0040_0000
export const DEFAULT_NAN = INFINITY | QUIET

export interface Format {
  readonly fractionBits: number
  readonly exponentBits: number
  /** The alternative half precision has no infinity or NaN. */
  readonly alternative: boolean
}

export const SINGLE: Format = { fractionBits: 23, exponentBits: 8, alternative: false }

/** Scratch space for seeing a number's bits; it carries nothing between calls. */
const double = new Float64Array(1)
const single = new Float32Array(double.buffer)
const words = new Int32Array(double.buffer)

export function roundingMode(s: Int32Array): number {
  return (s[FPSCR] >>> 22) & 3
}

export function isNan(bits: number): boolean {
  return (bits & ~SIGN) > INFINITY
}

export function isSignalling(bits: number): boolean {
  return isNan(bits) && (bits & QUIET) === 0
}

export function isNegative(value: number): boolean {
  return value < 0 || Object.is(value, -0)
}

/** FPUnpack: the value of a single, with a subnormal flushed if FZ says so. */
export function unpack(s: Int32Array, bits: number): number {
  const flushes = (s[FPSCR] & FZ) !== 0 && (bits & INFINITY) === 0 && (bits & ~SIGN) !== 0
  if (flushes) s[FPSCR] |= IDC
  words[0] = flushes ? bits & SIGN : bits
  return single[0]
}

/** 2 to a whole power, without the cost of `**`. */
export function powerOfTwo(exponent: number): number {
  words[0] = 0
  words[1] = (exponent + 1023) << 20
  return double[0]
}

/** Whether a magnitude of `whole` + `error` rounds away from zero. */
export function roundsUp(whole: number, error: number, negative: boolean, mode: number): boolean {
  if (mode === NEAREST) return error > 0.5 || (error === 0.5 && whole % 2 === 1)
  return error !== 0 && mode === (negative ? DOWNWARD : UPWARD)
}

/** The double nearest to `value` + `residual` on the same side of every point at which a single rounds. */
export function sticky(value: number, residual: number): number {
  double[0] = value
  if (residual === 0 || (words[0] & 0x0fff_ffff) !== 0) return value
  return value + Math.sign(residual) * Math.abs(value) * 2 ** -50
}

/** FPRound, for any value but NaN. Underflow is detected before rounding, as on every Arm FPU. */
export function round(s: Int32Array, value: number, mode: number, format: Format = SINGLE): number {
  const { fractionBits, exponentBits } = format
  const negative = isNegative(value)
  const sign = Number(negative) << (fractionBits + exponentBits)
  const infinity = ((1 << exponentBits) - 1) << fractionBits
  if (value === 0) return sign
  if (!Number.isFinite(value)) return sign | infinity

  double[0] = value
  const lowest = 2 - (1 << (exponentBits - 1))
  const exponent = ((words[1] >>> 20) & 0x7ff) - 1023
  const tiny = exponent < lowest
  if (tiny && format === SINGLE && s[FPSCR] & FZ) {
    s[FPSCR] |= UFC
    return sign
  }
  const scale = Math.max(exponent, lowest)
  const scaled = Math.abs(value) * powerOfTwo(fractionBits - scale)
  const whole = Math.floor(scaled)
  const error = scaled - whole
  // The hidden bit, and a carry out of the fraction, both add into the exponent.
  const bits = (scale - lowest) * (1 << fractionBits) + whole + Number(roundsUp(whole, error, negative, mode))

  if (format.alternative && bits > 0x7fff) {
    s[FPSCR] |= IOC
    return sign | 0x7fff
  }
  if (!format.alternative && bits >= infinity) {
    s[FPSCR] |= OFC | IXC
    return sign | (roundsUp(1, 0.5, negative, mode) ? infinity : infinity - 1)
  }
  if (error !== 0) s[FPSCR] |= tiny ? UFC | IXC : IXC
  return sign | bits
}

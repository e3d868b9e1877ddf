import { clamp } from '../execute/alu'
import { FPSCR } from '../layout'
import { AHP, DEFAULT_NAN, DN, type Format, INFINITY, IOC, isSignalling, IXC, NEAREST } from './round'
import { powerOfTwo, round, roundingMode, roundsUp, unpack } from './round'

const HALF: Format = { fractionBits: 10, exponentBits: 5, alternative: false }
const ALTERNATIVE_HALF: Format = { ...HALF, alternative: true }
const HALF_QUIET_NAN = 0x7e00

/** FPToFixed. The result is extended to a word. */
export function toInteger(
  s: Int32Array,
  bits: number,
  fraction: number,
  width: number,
  signed: boolean,
  mode: number,
): number {
  const value = unpack(s, bits) * powerOfTwo(fraction)
  const whole = Math.floor(Math.abs(value))
  const error = Math.abs(value) - whole
  const rounded = Math.sign(value) * (whole + Number(roundsUp(whole, error, value < 0, mode)))
  const result = clamp(rounded, width, signed)
  // NaN differs from itself, so it is invalid too, and becomes 0.
  if (result !== rounded) s[FPSCR] |= IOC
  else if (error !== 0) s[FPSCR] |= IXC
  return result | 0
}

export function fromInteger(s: Int32Array, value: number, fraction: number, mode: number): number {
  return round(s, value * powerOfTwo(-fraction), mode)
}

export function toHalf(s: Int32Array, bits: number): number {
  const value = unpack(s, bits)
  const sign = (bits >>> 16) & 0x8000
  const alternative = (s[FPSCR] & AHP) !== 0
  if (alternative && !Number.isFinite(value)) {
    s[FPSCR] |= IOC
    return Number.isNaN(value) ? sign : sign | 0x7fff
  }
  if (!Number.isNaN(value)) return round(s, value, roundingMode(s), alternative ? ALTERNATIVE_HALF : HALF)
  if (isSignalling(bits)) s[FPSCR] |= IOC
  return s[FPSCR] & DN ? HALF_QUIET_NAN : sign | HALF_QUIET_NAN | ((bits >>> 13) & 0x1ff)
}

export function fromHalf(s: Int32Array, half: number): number {
  const sign = (half & 0x8000) << 16
  const exponent = (half >>> 10) & 31
  const fraction = half & 0x3ff
  if (exponent < 31 || s[FPSCR] & AHP) {
    return (
      sign | round(s, (exponent > 0 ? fraction + 0x400 : fraction) * powerOfTwo(Math.max(exponent, 1) - 25), NEAREST)
    )
  }
  if (fraction === 0) return sign | INFINITY
  if ((fraction & 0x200) === 0) s[FPSCR] |= IOC
  return s[FPSCR] & DN ? DEFAULT_NAN : sign | DEFAULT_NAN | (fraction << 13)
}

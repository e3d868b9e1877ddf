// Singles in, singles out, as bits. A double holds the product of two singles exactly, and is close enough
// to their quotient or root to round the same way; a sum also needs what the double lost.
import { FPSCR } from '../layout'
import { DEFAULT_NAN, DN, DOWNWARD, DZC, IOC, isNan, isNegative, isSignalling, QUIET } from './round'
import { round, roundingMode, sticky, unpack } from './round'

function invalid(s: Int32Array): number {
  s[FPSCR] |= IOC
  return DEFAULT_NAN
}

/** FPProcessNaNs: the first signalling NaN, or else the first quiet one. With none, the operation was invalid. */
function nanResult(s: Int32Array, ...operands: number[]): number {
  const chosen = operands.find(isSignalling) ?? operands.find(isNan)
  if (chosen === undefined) return invalid(s)
  if (isSignalling(chosen)) s[FPSCR] |= IOC
  return s[FPSCR] & DN ? DEFAULT_NAN : chosen | QUIET
}

function roundSum(s: Int32Array, x: number, y: number): number {
  const mode = roundingMode(s)
  const sum = x + y
  if (sum === 0) return round(s, mode === DOWNWARD && (isNegative(x) || isNegative(y)) ? -0 : sum, mode)
  if (!Number.isFinite(sum)) return round(s, sum, mode)
  const yPart = sum - x
  return round(s, sticky(sum, x - (sum - yPart) + (y - yPart)), mode)
}

export function add(s: Int32Array, a: number, b: number, subtract: boolean): number {
  const x = unpack(s, a)
  const y = subtract ? -unpack(s, b) : unpack(s, b)
  return Number.isNaN(x + y) ? nanResult(s, a, b) : roundSum(s, x, y)
}

export function multiply(s: Int32Array, a: number, b: number): number {
  const product = unpack(s, a) * unpack(s, b)
  return Number.isNaN(product) ? nanResult(s, a, b) : round(s, product, roundingMode(s))
}

export function divide(s: Int32Array, a: number, b: number): number {
  const x = unpack(s, a)
  const y = unpack(s, b)
  if (Number.isNaN(x / y)) return nanResult(s, a, b)
  if (y === 0 && Number.isFinite(x)) s[FPSCR] |= DZC
  return round(s, x / y, roundingMode(s))
}

export function squareRoot(s: Int32Array, a: number): number {
  const root = Math.sqrt(unpack(s, a))
  return Number.isNaN(root) ? nanResult(s, a) : round(s, root, roundingMode(s))
}

export function fusedMultiplyAdd(s: Int32Array, addend: number, a: number, b: number): number {
  const x = unpack(s, addend)
  const product = unpack(s, a) * unpack(s, b)
  if (!Number.isNaN(x + product)) return roundSum(s, x, product)
  // Infinity times zero is invalid even beside a quiet NaN.
  if (Number.isNaN(product) && !isNan(a) && !isNan(b) && !isSignalling(addend)) return invalid(s)
  return nanResult(s, addend, a, b)
}

/** Returns NZCV. */
export function compare(s: Int32Array, a: number, b: number, quietIsInvalid: boolean): number {
  const x = unpack(s, a)
  const y = unpack(s, b)
  if (x === y) return 0b0110
  if (x < y) return 0b1000
  if (x > y) return 0b0010
  if (quietIsInvalid || isSignalling(a) || isSignalling(b)) s[FPSCR] |= IOC
  return 0b0011
}

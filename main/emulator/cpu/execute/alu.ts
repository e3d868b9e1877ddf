import type { Shift } from '../instruction'
import { C, N, Q, V, Z } from '../layout'

/** `amount` may be 0 to 255. */
export function shifted(value: number, shift: Shift, amount: number, carry: number): number {
  switch (shift) {
    case 'lsl':
      return amount < 32 ? value << amount : 0
    case 'lsr':
      return amount < 32 ? (value >>> amount) | 0 : 0
    case 'asr':
      return value >> Math.min(amount, 31)
    case 'ror':
      return (value >>> amount) | (value << (32 - amount))
    case 'rrx':
      return (value >>> 1) | (carry << 31)
  }
}

export function shiftCarry(value: number, shift: Shift, amount: number, carry: number): number {
  if (amount === 0) return carry
  if (shift === 'lsl') return amount <= 32 ? (value >>> (32 - amount)) & 1 : 0
  if (shift === 'lsr' && amount > 32) return 0
  return (value >>> (shift === 'asr' ? Math.min(amount - 1, 31) : amount - 1)) & 1
}

export function conditionHolds(s: Int32Array, condition: number): boolean {
  let holds: boolean
  switch (condition >>> 1) {
    case 0:
      holds = s[Z] === 0
      break
    case 1:
      holds = s[C] !== 0
      break
    case 2:
      holds = s[N] < 0
      break
    case 3:
      holds = s[V] < 0
      break
    case 4:
      holds = s[C] !== 0 && s[Z] !== 0
      break
    case 5:
      holds = (s[N] ^ s[V]) >= 0
      break
    case 6:
      holds = (s[N] ^ s[V]) >= 0 && s[Z] !== 0
      break
    default:
      return true
  }
  return holds !== ((condition & 1) === 1)
}

/** ITAdvance. */
export function advanceIt(state: number): number {
  return (state & 7) === 0 ? 0 : (state & 0xe0) | ((state << 1) & 0x1f)
}

/** Sets N, Z, C and V from the top four bits of a word. */
export function setFlags(s: Int32Array, word: number): void {
  s[N] = word
  s[Z] = ~word & 0x4000_0000
  s[C] = (word >>> 29) & 1
  s[V] = word << 3
}

export function clamp(value: number, bits: number, signed: boolean): number {
  const span = 2 ** (signed ? bits - 1 : bits)
  return Math.min(Math.max(value, signed ? -span : 0), span - 1)
}

/** Clamps, and sets Q if that changed the value. */
export function saturate(s: Int32Array, value: number, bits: number, signed: boolean): number {
  const result = clamp(value, bits, signed)
  if (result !== value) s[Q] = 1
  return result
}

/** The upper word of a 64-bit product. The double is off by at most 2^11, which rounding removes. */
export function productHigh(a: number, b: number, signed: boolean): number {
  const product = signed ? a * b : (a >>> 0) * (b >>> 0)
  return Math.round((product - (Math.imul(a, b) >>> 0)) / 2 ** 32)
}

/** Writes `high` × 2^32 + `low` to a pair of registers, carrying or borrowing what `low` has too much. */
export function setLong(s: Int32Array, rdLow: number, rdHigh: number, low: number, high: number): void {
  s[rdLow] = low
  s[rdHigh] = high + Math.floor(low / 2 ** 32)
}

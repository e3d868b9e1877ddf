import type { Operands, Shift } from '../instruction'

/** The fields of a bit pattern by their letter, and `pc` as the instruction reads it. */
export type Bits = Record<string, number>

/** Null means that this combination of fields is undefined. */
export type Build = (bits: Bits) => (Partial<Operands> & Pick<Operands, 'op'>) | null

/** One encoding. In a pattern 0 and 1 must match, `.` is ignored, and each letter gathers the bits of a field. */
export interface Row {
  readonly name: string
  readonly pattern: string
  readonly mask: number
  readonly value: number
  readonly build: Build
}

export function row(name: string, spaced: string, build: Build): Row {
  const pattern = spaced.replaceAll(' ', '')
  if (pattern.length !== 16 && pattern.length !== 32) throw new Error(`${name} has ${pattern.length} bits`)
  const mask = parseInt(pattern.replace(/[01]/g, '1').replace(/[^1]/g, '0'), 2) | 0
  return { name, pattern, mask, value: parseInt(pattern.replace(/[^1]/g, '0'), 2) | 0, build }
}

export function signExtend(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits)
}

export const SHIFTS: readonly Shift[] = ['lsl', 'lsr', 'asr', 'ror']

/** DecodeImmShift. */
export function immediateShift(type: number, amount: number): Pick<Operands, 'shift' | 'amount'> {
  if (amount !== 0 || type === 0) return { shift: SHIFTS[type], amount }
  return type === 3 ? { shift: 'rrx', amount: 1 } : { shift: SHIFTS[type], amount: 32 }
}

/** A transfer of the registers in `list`, upward from the base or downward to it. */
export function multiple(
  load: boolean,
  rn: number,
  list: number,
  down: boolean,
  writeback: boolean,
): ReturnType<Build> {
  const slots = Array.from({ length: 16 }, (_, register) => register).filter((register) => list & (1 << register))
  if (slots.length === 0 || (!load && slots.includes(15))) return null
  const span = (down ? -4 : 4) * slots.length
  const moves = writeback && !(load && slots.includes(rn))
  return { op: load ? 'loadWords' : 'storeWords', rn, slots, imm: down ? span : 0, writeback: moves ? span : 0 }
}

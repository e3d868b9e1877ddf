import type { Cpu } from '../cpu'
import type { Execute, Instruction } from '../instruction'
import { GE, Q } from '../layout'
import { clamp, productHigh, saturate, setLong, shifted } from './alu'
import { operand, orZero } from './integer'

function half(value: number, top: number): number {
  return top ? value >> 16 : (value << 16) >> 16
}

function lane(value: number, index: number, bits: number, signed: boolean): number {
  const top = value << (32 - bits * (index + 1))
  return signed ? top >> (32 - bits) : top >>> (32 - bits)
}

/** How the parallel operation with this opcode treats its lanes. */
export function parallelLanes(opcode: number): {
  bits: number
  exchanges: boolean
  subtracts: (index: number) => boolean
} {
  const exchanges = (opcode & 2) !== 0
  const high = (opcode & 4) !== 0
  return { bits: opcode & 3 ? 16 : 8, exchanges, subtracts: (index) => high !== (exchanges && index === 0) }
}

/** `imm` is the opcode. Variant 0 wraps and sets GE, 1 saturates, 2 halves. */
function parallel({ s }: Cpu, i: Instruction): void {
  const { bits, exchanges, subtracts } = parallelLanes(i.imm)
  let result = 0
  let ge = 0
  for (let index = 0; index < 32 / bits; index++) {
    const a = lane(s[i.rn], index, bits, i.signed)
    const b = lane(s[i.rm], exchanges ? 1 - index : index, bits, i.signed)
    const exact = subtracts(index) ? a - b : a + b
    if (exact >= (i.signed || subtracts(index) ? 0 : 1 << bits)) ge |= bits === 8 ? 1 << index : 3 << (2 * index)
    const value = i.variant === 1 ? clamp(exact, bits, i.signed) : exact >> (i.variant >> 1)
    result |= (value & ((1 << bits) - 1)) << (bits * index)
  }
  if (i.variant === 0) s[GE] = ge
  s[i.rd] = result
}

function select({ s }: Cpu, i: Instruction): void {
  const mask = Math.imul(Math.imul(s[GE], 0x0020_4081) & 0x0101_0101, 0xff)
  s[i.rd] = (s[i.rn] & mask) | (s[i.rm] & ~mask)
}

function pack({ s }: Cpu, i: Instruction): void {
  const mask = i.variant ? ~0xffff : 0xffff
  s[i.rd] = (s[i.rn] & mask) | (operand(s, i) & ~mask)
}

function halves(low: number, high: number): number {
  return (low & 0xffff) | (high << 16)
}

function extend16({ s }: Cpu, i: Instruction): void {
  const value = shifted(s[i.rm], 'ror', i.amount, 0)
  const base = orZero(s, i.rn)
  s[i.rd] = halves(base + lane(value, 0, 8, i.signed), (base >> 16) + lane(value, 2, 8, i.signed))
}

function saturate16({ s }: Cpu, i: Instruction): void {
  s[i.rd] = halves(saturate(s, half(s[i.rm], 0), i.width, i.signed), saturate(s, half(s[i.rm], 1), i.width, i.signed))
}

/** Variant bit 0 doubles `rn` first; bit 1 subtracts it. */
function addSaturating({ s }: Cpu, i: Instruction): void {
  const term = i.variant & 1 ? saturate(s, 2 * s[i.rn], 32, true) : s[i.rn]
  s[i.rd] = saturate(s, i.variant & 2 ? s[i.rm] - term : s[i.rm] + term, 32, true)
}

/** Wraps, and sets Q if it did. */
function accumulate(s: Int32Array, i: Instruction, product: number): void {
  const exact = product + orZero(s, i.ra)
  if (exact !== (exact | 0)) s[Q] = 1
  s[i.rd] = exact
}

function accumulateLong(s: Int32Array, i: Instruction, product: number): void {
  setLong(s, i.rd, i.ra, (s[i.rd] >>> 0) + product, s[i.ra])
}

/** Variant bit 1 takes the top half of `rn`, bit 0 that of `rm`. */
function halvesProduct(s: Int32Array, i: Instruction): number {
  return half(s[i.rn], i.variant & 2) * half(s[i.rm], i.variant & 1)
}

/** Variant bit 0 exchanges the halves of `rm`; bit 1 subtracts the top product. */
function dualProduct(s: Int32Array, i: Instruction): number {
  const bottom = half(s[i.rn], 0) * half(s[i.rm], i.variant & 1)
  const top = half(s[i.rn], 1) * half(s[i.rm], ~i.variant & 1)
  return i.variant & 2 ? bottom - top : bottom + top
}

/** Variant bit 0 rounds; bit 1 subtracts the product. */
function multiplyHigh({ s }: Cpu, i: Instruction): void {
  const sign = i.variant & 2 ? -1 : 1
  const low = sign * (Math.imul(s[i.rn], s[i.rm]) >>> 0) + (i.variant & 1) * 2 ** 31
  s[i.rd] = orZero(s, i.ra) + sign * productHigh(s[i.rn], s[i.rm], true) + Math.floor(low / 2 ** 32)
}

function sumDifferences({ s }: Cpu, i: Instruction): void {
  let sum = orZero(s, i.ra)
  for (let index = 0; index < 4; index++)
    sum += Math.abs(lane(s[i.rn], index, 8, false) - lane(s[i.rm], index, 8, false))
  s[i.rd] = sum
}

type Name =
  | ('parallel' | 'select' | 'pack' | 'extend16' | 'saturate16' | 'addSaturating' | 'sumDifferences' | 'multiplyHigh')
  | ('multiplyHalves' | 'multiplyDual' | 'multiplyWordByHalf' | 'multiplyHalvesLong' | 'multiplyDualLong')

export const DSP: Record<Name, Execute> = {
  parallel,
  select,
  pack,
  extend16,
  saturate16,
  addSaturating,
  sumDifferences,
  multiplyHigh,
  multiplyHalves: ({ s }, i) => accumulate(s, i, halvesProduct(s, i)),
  multiplyDual: ({ s }, i) => accumulate(s, i, dualProduct(s, i)),
  multiplyWordByHalf: ({ s }, i) => accumulate(s, i, Math.floor((s[i.rn] * half(s[i.rm], i.variant)) / 0x1_0000)),
  multiplyHalvesLong: ({ s }, i) => accumulateLong(s, i, halvesProduct(s, i)),
  multiplyDualLong: ({ s }, i) => accumulateLong(s, i, dualProduct(s, i)),
}

import type { Bus, Mapping } from '../kernel/bus'
import type { NamedField } from '../kernel/register'
import { range } from '../peripherals/numbered'
import type { Loop } from './loop'

/** A field of a register, or one bit of a register that is not divided into fields. */
export interface PolledBits {
  /** The field's name, or the bit's number. */
  readonly name: string
  readonly mask: number
  /** Whether it is the hardware that changes it. */
  readonly status: boolean
  /** Why it cannot change as things stand. */
  readonly reason: string | undefined
}

/** Fields up to this wide are tried with every value. Wider ones are counters and data, not flags. */
const WIDEST_FLAG = 3

/** Why nothing in a register can change. */
export function whyDead({ device, gate }: Mapping, offset: number): string | undefined {
  if (gate?.blocked) return `it reads as 0 while ${gate.blocked}`
  return device.registerAt(offset) ? undefined : `${device.name} has no register there`
}

export function whyStuck({ stuck, unmodelled }: NamedField): string | undefined {
  return stuck?.() ?? (unmodelled && `${unmodelled} is not modelled`)
}

export function bitsAt(bus: Bus, address: number): PolledBits[] {
  const mapping = bus.mappingAt(address)
  if (!mapping) return []
  const offset = address - mapping.base
  const dead = whyDead(mapping, offset)
  const fields = mapping.device.registerAt(offset)?.fields
  if (!fields || fields.at(0)?.width === 32) {
    const reason = dead ?? (fields && whyStuck(fields[0]))
    return range(32).map((bit) => ({ name: String(bit), mask: 1 << bit, status: false, reason }))
  }
  return fields.map((field) => ({
    name: field.name,
    mask: field.mask,
    status: (field.access ?? 'rw') !== 'rw' && field.width <= WIDEST_FLAG,
    reason: dead ?? whyStuck(field),
  }))
}

/** Those of `candidates` that the loop waits for: each that decides alone, or else the few that decide together. */
export function awaitedAmong(candidates: readonly PolledBits[], loop: Loop, address: number): PolledBits[] {
  const alone = candidates.filter(({ mask }) => changesOf(mask).some((bits) => loop.turnsOn({ address, bits })))
  if (alone.length > 0) return alone
  const decide = (set: readonly PolledBits[]): boolean =>
    loop.turnsOn({ address, bits: set.reduce((bits, { mask }) => bits | mask, 0) })
  if (!decide(candidates)) return []
  let needed = [...candidates]
  for (const candidate of candidates) {
    const without = needed.filter((each) => each !== candidate)
    if (decide(without)) needed = without
  }
  return needed
}

/** `RCC_CR.HSERDY`, or `bits 0, 1 of SPI1_SR`. */
export function describeBits(register: string, bits: readonly PolledBits[]): string {
  const names = bits.map(({ name }) => name).join(', ')
  return /^\d/.test(names) ? `${bits.length > 1 ? 'bits' : 'bit'} ${names} of ${register}` : `${register}.${names}`
}

/** The ways to change a field that are worth trying. */
function changesOf(mask: number): number[] {
  const lowest = mask & -mask
  const values = (mask >>> 0) / (lowest >>> 0)
  if (values < 2 ** WIDEST_FLAG) return range(values, 1).map((value) => value * lowest)
  return [lowest, mask]
}

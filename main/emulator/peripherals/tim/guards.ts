import type { Register } from '../../kernel/register'
import { range } from '../numbered'
import type { WriteGuard } from '../write-guard'
import { INPUT } from './modes'
import { CCE, CCNP, CCP } from './registers'
import type { Tim } from './tim'

function bitsOf(register: Register, names: RegExp): number {
  return register.fields.reduce((bits, { name, mask }) => (names.test(name) ? bits | mask : bits), 0)
}

/** The writes that a timer drops: those that LOCK forbids, and a change of direction on an enabled channel. */
export function guardsOf(tim: Tim, bdtrWritten: () => boolean): Map<Register, WriteGuard[]> {
  const { bdtr, cr2, ccer, or2, or3, features } = tim
  const guards = new Map<Register, WriteGuard[]>()
  const add = (register: Register, guard: WriteGuard): void => {
    guards.set(register, [...(guards.get(register) ?? []), guard])
  }
  const lock = (level: number, register: Register, bits: number, applies = (): boolean => true): void =>
    add(register, {
      bits,
      holds: () => bdtr.LOCK >= level && applies(),
      reason: `${bdtr.fullName}.LOCK is ${level} or more`,
      fix: 'Set these bits before LOCK, which only a reset clears.',
    })

  for (const channel of range(Math.min(features.channels, 4))) {
    const ccmr = tim.ccmr[channel >>> 1]
    const number = channel + 1
    add(ccmr, {
      bits: bitsOf(ccmr, new RegExp(`^CC${number}S$`)),
      holds: () => (tim.controlOf(channel) & CCE) !== 0,
      reason: `${ccer.fullName}.CC${number}E is 1`,
      fix: `Clear CC${number}E before choosing the direction and the input of the channel.`,
    })
  }
  if (features.complementary === 0) return guards

  add(bdtr, {
    bits: bitsOf(bdtr, /^LOCK$/),
    holds: bdtrWritten,
    reason: 'LOCK has been frozen by an earlier write',
    fix: `Set LOCK in the first write to ${bdtr.fullName} after a reset.`,
  })
  lock(1, bdtr, bitsOf(bdtr, /^(DTG|AOE|BK.*)$/))
  lock(1, cr2, bitsOf(cr2, /^OIS/))
  for (const register of [or2, or3]) lock(1, register, -1)
  lock(2, bdtr, bitsOf(bdtr, /^OSS/))
  for (const channel of range(features.channels)) {
    const ccmr = tim.ccmr[channel >>> 1]
    const isOutput = (): boolean => tim.modeOf(channel) !== INPUT
    lock(2, ccer, (CCP | CCNP) << (4 * channel), isOutput)
    lock(3, ccmr, bitsOf(ccmr, new RegExp(`^OC${channel + 1}(M|M_3|PE)$`)), isOutput)
  }
  return guards
}

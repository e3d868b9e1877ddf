import { NONE } from '../cpu/instruction'
import { PC } from '../cpu/layout'
import type { Bus } from '../kernel/bus'
import { range } from '../peripherals/numbered'
import { isWork, outermostPc, runTo } from './loop'
import { Rehearsal, type Step } from './rehearsal'

/** A lap may pass one instruction several times, as when it calls an accessor twice. */
const MOST_VISITS = 3

/** A loop that gets nothing done. */
export interface Wait {
  /** An instruction of the function that holds it. */
  readonly pc: number
  /** The addresses of the registers that it reads. */
  readonly polled: readonly number[]
  /** It counts its own laps, as a delay or a time-out does. */
  readonly counts: boolean
}

/**
 * The wait that the core is in, if any: a loop whose laps take one path, touch the same addresses, write no register,
 * and change nothing but counters that go up or down by one.
 */
export function waitAround(bus: Bus): Wait | null {
  const rehearsal = Rehearsal.of(bus)
  const anchor = rehearsal.s[PC]
  const visit = (): Step[] | null => runTo(rehearsal, () => rehearsal.s[PC] === anchor)
  // The first lap may still hold values from before the last interrupt.
  if (!visit()) return null
  const visits: Step[][] = []
  const states = [rehearsal.fork()]
  for (let length = 1; length <= MOST_VISITS; length++) {
    while (visits.length < 2 * length) {
      const steps = visit()
      if (!steps || steps.some((step) => step.sleeps || isWork(bus, step.writes))) return null
      visits.push(steps)
      states.push(rehearsal.fork())
    }
    const lap = visits.slice(0, length).flat()
    if (!sameCourse(lap, visits.slice(length).flat())) continue
    const changes = changesBetween(states[length], states[2 * length])
    if (changes.some((change) => Math.abs(change) > 1)) continue
    const polled = [...new Set(lap.map((step) => step.reads))].filter((address) => address !== NONE)
    return { pc: outermostPc(lap), polled, counts: changes.some((change) => change !== 0) }
  }
  return null
}

function sameCourse(a: readonly Step[], b: readonly Step[]): boolean {
  return a.length === b.length && a.every(({ pc, touches }, i) => pc === b[i].pc && touches === b[i].touches)
}

/** By how much R0 to R14 and each stored word differ. */
function changesBetween(before: Rehearsal, after: Rehearsal): number[] {
  return [
    ...range(PC).map((register) => (after.s[register] - before.s[register]) | 0),
    ...after.stored.map((address) => (after.load(address, 4) - before.load(address, 4)) | 0),
  ]
}

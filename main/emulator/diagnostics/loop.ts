import { NONE } from '../cpu/instruction'
import type { Bus } from '../kernel/bus'
import { type Flip, Rehearsal, type Step } from './rehearsal'

/** Enough for a lap of unoptimised code through an accessor and a time-out check. */
const LONGEST_LAP = 250
const WATCHDOGS = ['IWDG', 'WWDG']

/** A loop in which the core reads a register again and again. It can be asked which bits would change its course. */
export class Loop {
  private constructor(
    private readonly start: Rehearsal,
    /** Two laps, because a bit read late in one may decide early in the next. */
    private readonly steps: readonly Step[],
  ) {}

  /** The loop that the core is in, if it goes on reading `address` while nothing changes. */
  static around(bus: Bus, address: number): Loop | null {
    const start = Rehearsal.of(bus)
    const anchor = runTo(start, (step) => step.reads === address)?.at(-1)
    if (!anchor) return null
    const ahead = start.fork()
    const closes = (step: Step): boolean => step.reads === address && step.pc === anchor.pc
    const first = runTo(ahead, closes)
    const second = first && runTo(ahead, closes)
    return second && new Loop(start, [...first, ...second])
  }

  /** The registers that it reads, and that it writes. */
  accesses(kind: 'reads' | 'writes'): number[] {
    return [...new Set(this.steps.map((step) => step[kind]))].filter((address) => address !== NONE)
  }

  get pc(): number {
    return outermostPc(this.steps)
  }

  turnsOn(flip: Flip): boolean {
    const rehearsal = this.start.fork(flip)
    return this.steps.some((step) => rehearsal.advance()?.pc !== step.pc)
  }
}

/** An instruction of the function that holds a loop, rather than of an accessor that it calls. */
export function outermostPc(lap: readonly Step[]): number {
  return lap.reduce((outer, step) => (step.depth <= outer.depth ? step : outer)).pc
}

/** Refreshing a watchdog is part of waiting. Any other write to a register means that a loop does work. */
export function isWork(bus: Bus, written: number): boolean {
  return written !== NONE && !WATCHDOGS.includes(bus.mappingAt(written)?.device.name ?? '')
}

export function runTo(rehearsal: Rehearsal, isLast: (step: Step) => boolean): Step[] | null {
  const steps: Step[] = []
  while (steps.length < LONGEST_LAP) {
    const step = rehearsal.advance()
    if (!step) return null
    steps.push(step)
    if (isLast(step)) return steps
  }
  return null
}

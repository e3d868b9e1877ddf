import type { Slope } from '../../../preload/instruments/scope'
import { type Instant, picosBetween, US } from '../../emulator/kernel/time'
import { earlier, isBefore, later, plus } from '../moments'
import { Summary } from '../pyramid'
import type { Trace } from '../trace'

/** A search looks near its start first, and then this many times as far at each step. */
const GALLOP = 16

/** A signal crosses `level` only after it has been beyond `arm` on the other side, so that noise does not count. */
export interface Threshold {
  readonly slope: Slope
  readonly level: number
  readonly arm: number
}

type Test = (summary: Summary) => boolean

function isCrossed({ slope, level }: Threshold): Test {
  return slope === 'rising' ? ({ max }) => max > level : ({ min }) => min < level
}

function isArmed({ slope, arm }: Threshold): Test {
  return slope === 'rising' ? ({ min }) => min <= arm : ({ max }) => max >= arm
}

/** The first or last picosecond from `from` up to `to` that passes a test, by bisecting the trace's summaries. */
function seek(trace: Trace, from: Instant, to: Instant, which: 'first' | 'last', test: Test): Instant | null {
  const summary = new Summary()
  let found = false
  for (let reach = US; isBefore(from, to); reach *= GALLOP) {
    if (found && picosBetween(from, to) === 1) return from
    const length = found ? Math.floor(picosBetween(from, to) / 2) : reach
    const cut = which === 'first' ? earlier(plus(from, length), to) : later(plus(to, -length), from)
    const [start, end] = which === 'first' ? [from, cut] : [cut, to]
    const near = test(trace.summarise(start, end, summary.clear()))
    if (near === (which === 'first')) to = cut
    else from = cut
    found ||= near
  }
  return null
}

export function firstCrossing(trace: Trace, threshold: Threshold, from: Instant, to: Instant): Instant | null {
  const armed = seek(trace, from, to, 'first', isArmed(threshold))
  return armed && seek(trace, armed, to, 'first', isCrossed(threshold))
}

export function lastCrossing(trace: Trace, threshold: Threshold, from: Instant, to: Instant): Instant | null {
  const beyond = seek(trace, from, to, 'last', isCrossed(threshold))
  const armed = beyond && seek(trace, from, beyond, 'last', isArmed(threshold))
  return armed && seek(trace, armed, to, 'first', isCrossed(threshold))
}

/** A trigger's threshold. Its hysteresis shrinks for a level near the end of the signal's swing, or it could never arm. */
export function triggerThreshold(slope: Slope, level: number, hysteresis: number, { min, max }: Summary): Threshold {
  const sign = slope === 'rising' ? 1 : -1
  const room = Math.max(0, slope === 'rising' ? level - min : max - level)
  return { slope, level, arm: level - sign * Math.min(hysteresis, room / 2) }
}

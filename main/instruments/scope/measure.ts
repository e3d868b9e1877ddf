import type { Measurements } from '../../../preload/instruments/scope'
import { type Instant, picosBetween, SECOND } from '../../emulator/kernel/time'
import { plus } from '../moments'
import type { Summary } from '../pyramid'
import type { Trace } from '../trace'
import { firstCrossing, type Threshold } from './crossings'
import { Integral } from './integral'

const MOST_PERIODS = 12
const LOOKS = 4096
/** As shares of the swing, and of the mean period. */
const HYSTERESIS = 0.25
const MOST_JITTER = 0.05
/** A smaller swing is rounding, and has no period. */
const LEAST_SWING = 1e-4

/** The moments at which the signal crosses the middle of its swing, starting with the slope that comes first. */
function crossingsOf(trace: Trace, from: Instant, to: Instant, { min, max }: Summary): [Instant[], boolean] {
  const level = (min + max) / 2
  const rising: Threshold = { slope: 'rising', level, arm: level - HYSTERESIS * (max - min) }
  const falling: Threshold = { slope: 'falling', level, arm: level + HYSTERESIS * (max - min) }
  const risesFirst = !(trace.valueAt(from) > level)
  const moments: Instant[] = []
  while (moments.length <= 2 * MOST_PERIODS) {
    const threshold = risesFirst === (moments.length % 2 === 0) ? rising : falling
    const moment = firstCrossing(trace, threshold, moments.at(-1) ?? from, to)
    if (!moment) break
    moments.push(moment)
  }
  return [moments, risesFirst]
}

function cycleOf(trace: Trace, from: Instant, to: Instant, swing: Summary): Measurements['cycle'] {
  if (swing.max - swing.min < LEAST_SWING) return null
  const [moments, risesFirst] = crossingsOf(trace, from, to, swing)
  const periods: number[] = []
  let high = 0
  for (let i = 0; i + 2 < moments.length; i += 2) {
    periods.push(picosBetween(moments[i], moments[i + 2]))
    high += risesFirst ? picosBetween(moments[i], moments[i + 1]) : picosBetween(moments[i + 1], moments[i + 2])
  }
  if (periods.length === 0) return null
  const total = periods.reduce((sum, picos) => sum + picos)
  const mean = total / periods.length
  const regular = periods.every((picos) => Math.abs(picos - mean) <= MOST_JITTER * mean)
  return { period: mean / SECOND, duty: high / total, regular }
}

/** Null if the trace has no value in the range. The mean and RMS of a regular wave are those of its whole periods. */
export function measure(trace: Trace, from: Instant, to: Instant): Measurements | null {
  const swing = trace.summarise(from, to)
  if (swing.min > swing.max) return null
  const cycle = cycleOf(trace, from, to, swing)
  const spare = cycle?.regular ? picosBetween(from, to) % (cycle.period * SECOND) : 0
  const { mean, rms, estimated } = new Integral(trace, from, plus(to, -Math.round(spare)), LOOKS)
  // Samples can miss a signal that floats nearly all the time.
  if (Number.isNaN(mean)) return null
  return { min: swing.min, max: swing.max, mean, rms, estimated, cycle }
}

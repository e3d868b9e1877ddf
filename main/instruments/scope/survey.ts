import type { Measurements } from '../../../preload/instruments/scope'
import { fromSeconds, type Instant, toSeconds } from '../../emulator/kernel/time'
import type { Capture } from '../capture'
import type { Trace } from '../trace'
import { measure } from './measure'

/** In seconds. The nearest past that holds a period says most about the present. */
const LOOK_BACKS = [0.1, 1, 10, 100]
/** The start of a run, where pins are being set up, is left out. */
const MOST_OF_THE_RUN = 0.9
/** In volts, from a rail. */
const OFF_RAIL = 0.05

function since(end: Instant, seconds: number): Instant {
  return fromSeconds(toSeconds(end) - Math.min(seconds, MOST_OF_THE_RUN * toSeconds(end)))
}

/** What a signal has been doing lately. */
export function survey(trace: Trace, end: Instant): Measurements | null {
  let found: Measurements | null = null
  for (const seconds of LOOK_BACKS) {
    found = measure(trace, since(end, seconds), end)
    if (found?.cycle) break
  }
  return found
}

/** The signals that have moved lately: analog pins, then digital ones, then nodes. */
export function movingTraces({ pins, nodes, now }: Capture, vdd: number): Trace[] {
  const from = since(now, Math.max(...LOOK_BACKS))
  const moves = (trace: Trace): boolean => {
    const { min, max } = trace.summarise(from, now)
    return max > min
  }
  const isAnalog = (trace: Trace): boolean => Math.abs(trace.valueAt(now) - vdd / 2) < vdd / 2 - OFF_RAIL
  const moving = pins.filter(moves)
  return [...moving.filter(isAnalog), ...moving.filter((trace) => !isAnalog(trace)), ...nodes.filter(moves)]
}

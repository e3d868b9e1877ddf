import type { Shape } from '../emulator/kernel/analog/shape'
import { FOREVER } from '../emulator/kernel/analog/shapes'
import { SECOND, US } from '../emulator/kernel/time'
import { edgesUpTo, timeOfEdge } from '../emulator/kernel/wave'
import type { Curve } from './curve'

const STEPS_IN_A_PERIOD = 50
const STEPS_IN_A_TIME_CONSTANT = 10
/** A curve with less than this left to move, in volts, has come to rest. */
const AT_REST = 1e-6

/** Picoseconds between the values that stand for a curve, or `auto` for what suits each shape. */
export type Step = number | 'auto'

/** The next moment after `at` for which a curve is written down; Infinity once it has come to rest. */
export function nextStep(curve: Curve, at: number, step: Step): number {
  const { shapes, shape, start } = curve
  if (step === 'auto') return isAtRest(curve, shape, at) ? Infinity : nextOf(shape)
  const late = Number((BigInt(start.seconds) * BigInt(SECOND) + BigInt(at)) % BigInt(step))
  // Judged at the last step, so that the row with the final value does not depend on where a piece begins.
  return isAtRest(curve, shape, Math.max(at - late, start.picos)) ? Infinity : at - late + step

  function every(picos: number): number {
    const whole = Math.max(Math.round(picos), 1)
    return start.picos + (Math.floor((at - start.picos) / whole) + 1) * whole
  }

  function whileSettling(tau: number): number {
    return tau > 0 ? every(Math.max(Number((tau / STEPS_IN_A_TIME_CONSTANT).toPrecision(3)), US)) : Infinity
  }

  function nextOf(part: Shape): number {
    if (part !== shape && isAtRest(curve, part, at)) return Infinity
    switch (part.kind) {
      case 'settling':
        return whileSettling(part.tau)
      case 'sine':
        return every(SECOND / part.hertz / STEPS_IN_A_PERIOD)
      case 'playback':
        return Math.min(at + shapes.untilSample(part, start.seconds, at, STEPS_IN_A_PERIOD), whileSettling(part.tau))
      case 'pulses': {
        const origin = (part.wave.start.seconds - start.seconds) * SECOND + part.wave.start.picos
        return Math.min(origin + timeOfEdge(part.wave, edgesUpTo(part.wave, at - origin)), whileSettling(part.tau))
      }
      case 'sum':
        return Math.min(...part.terms.map(nextOf))
      case 'bend':
        return nextOf(part.input)
    }
  }
}

function isAtRest({ shapes, start }: Curve, shape: Shape, at: number): boolean {
  const { min, max } = shapes.bounds(shape, start.seconds, at, FOREVER)
  return max - min < AT_REST
}

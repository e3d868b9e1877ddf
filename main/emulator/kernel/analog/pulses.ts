import { lengthOf, periodsIn } from '../time'
import { edgesUpTo, levelAt, timeOfEdge, type Wave } from '../wave'
import { Span } from './span'

/** What a low-pass puts out `picos` into a lap of a wave between 0 and 1, if it began the lap at `from`. */
function charged({ unit, edges, level }: Wave, tau: number, from: number, picos: number): number {
  let value = from
  let target = Number(level)
  let since = 0
  for (const edge of edges) {
    const time = lengthOf(edge, unit)
    if (time >= picos) break
    value -= (target - value) * Math.expm1((since - time) / tau)
    target = 1 - target
    since = time
  }
  return value - (target - value) * Math.expm1((since - picos) / tau)
}

/** A wave between 0 and 1, `picos` after its start. With a `tau` above 0, after a low-pass that has long settled. */
export function pulsesAt(wave: Wave, tau: number, picos: number): number {
  if (tau === 0) return Number(levelAt(wave, picos))
  const { period, unit } = wave
  const elapsed = Math.max(picos, 0)
  if (period === 0) return charged(wave, tau, Number(wave.level), elapsed)
  const lap = lengthOf(period, unit)
  // Settled, a lap ends where it began.
  const from = charged(wave, tau, 0, lap) / -Math.expm1(-lap / tau)
  return charged(wave, tau, from, elapsed - lengthOf(Math.floor(periodsIn(elapsed, unit) / period) * period, unit))
}

/** Between edges the value only rises or only falls, so its ends and one lap's edges bound any stretch. */
export function spanOfPulses(wave: Wave, tau: number, from: number, to: number): Span {
  const span = new Span().add(pulsesAt(wave, tau, from))
  const first = edgesUpTo(wave, from)
  for (let edge = first; edge < first + wave.edges.length; edge++) {
    const time = timeOfEdge(wave, edge)
    if (time > to) break
    span.add(pulsesAt(wave, tau, time))
  }
  return wave.period > 0 && to - from > lengthOf(wave.period, wave.unit) ? span : span.add(pulsesAt(wave, tau, to))
}

import type { ScopeTrace } from '../../../preload/instruments/scope'
import { fromSeconds, type Instant, picosBetween, SECOND } from '../../emulator/kernel/time'
import { visitPixels } from '../logic'
import { plus } from '../moments'
import { countBefore } from '../power/record'
import { Summary } from '../pyramid'
import type { Trace } from '../trace'
import { spread } from './integral'

interface View {
  readonly from: number
  readonly to: number
  readonly pixels: number
}

/** Each stretch of this many pixels gets at most two dots. */
const DOT_PIXELS = 4
const XY_POINTS = 2000

/** To 10 µV, which keeps a reply short. */
function rounded(value: number): number {
  return Math.round(value * 1e5) / 1e5
}

/** The least and the most of each pixel, so that no glitch is lost however far out the view is. */
export function envelopeOf(trace: Trace, view: View, end: Instant): Pick<ScopeTrace, 'min' | 'max'> {
  const envelope: Pick<ScopeTrace, 'min' | 'max'> = { min: [], max: [] }
  visitPixels(trace, view, end, ({ min, max }) => {
    envelope.min.push(min > max ? null : rounded(min))
    envelope.max.push(min > max ? null : rounded(max))
  })
  return envelope
}

export function dotsOf({ entries }: Trace, view: View): ScopeTrace['dots'] {
  const origin = fromSeconds(view.from)
  const step = ((view.to - view.from) * SECOND) / view.pixels
  const dots: ScopeTrace['dots'] = []
  const summary = new Summary()
  let first = countBefore(entries, origin)
  for (let x = 0; x < view.pixels; x += DOT_PIXELS) {
    const end = countBefore(entries, plus(origin, Math.round(Math.min(x + DOT_PIXELS, view.pixels) * step)))
    if (end - first > 2) {
      entries.fold(first, end, summary.clear())
      dots.push([x + DOT_PIXELS / 2, rounded(summary.min)], [x + DOT_PIXELS / 2, rounded(summary.max)])
    } else {
      for (let i = first; i < end; i++) {
        dots.push([rounded(picosBetween(origin, entries.time(i)) / step), rounded(entries.value(i))])
      }
    }
    first = end
  }
  return dots.filter(([, volts]) => Number.isFinite(volts))
}

/** The values of two traces at the same moments, spread over a range. */
export function pairsOf(x: Trace, y: Trace, from: Instant, to: Instant): [number, number][] {
  const picos = picosBetween(from, to)
  return Array.from({ length: picos > 0 ? XY_POINTS : 0 }, (_, i): [number, number] => {
    const moment = plus(from, Math.floor(spread(i, XY_POINTS) * picos))
    return [rounded(x.valueAt(moment)), rounded(y.valueAt(moment))]
  }).filter((pair) => pair.every(Number.isFinite))
}

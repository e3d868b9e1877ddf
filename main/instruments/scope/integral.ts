import { type Instant, picosBetween, SECOND } from '../../emulator/kernel/time'
import { dutyOf, type Wave } from '../../emulator/kernel/wave'
import type { Curve } from '../curve'
import { plus } from '../moments'
import type { Trace } from '../trace'

const GOLDEN = (Math.sqrt(5) - 1) / 2
/** Adding up an entry exactly costs about this much less than looking a value up. */
const ENTRIES_PER_LOOK = 4

/** Where in a stretch to take look `index` of `count`, as a share. Even steps would lock on to a periodic signal. */
export function spread(index: number, count: number): number {
  return (index + ((0.5 + index * GOLDEN) % 1)) / count
}

export function sinc(x: number): number {
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x)
}

/** How long a wave has been high, `picos` after its start. */
function timeHigh(wave: Wave, picos: number): number {
  const unit = wave.unit.num / wave.unit.den
  const laps = wave.period > 0 ? Math.floor(picos / unit / wave.period) : 0
  const rest = picos / unit - laps * wave.period
  let high = laps > 0 ? laps * wave.period * dutyOf(wave) : 0
  for (let i = wave.level ? 0 : 1; i <= wave.edges.length; i += 2) {
    high += Math.min(rest, wave.edges[i] ?? Infinity) - Math.min(rest, wave.edges[i - 1] ?? 0)
  }
  return high * unit
}

/** The mean and the RMS of a stretch of a trace. Time in which it floated is left out. */
export class Integral {
  /** Whether any of it comes from samples rather than from a formula. */
  estimated = false
  private picos = 0
  private sum = 0
  private squares = 0

  /** The cost is that of at most `looks` values, however much has happened in the stretch. */
  constructor(trace: Trace, from: Instant, to: Instant, looks: number) {
    const { entries } = trace
    const length = picosBetween(from, to)
    const first = Math.max(0, entries.indexAt(from))
    const last = entries.indexAt(plus(to, -1))
    if (last - first >= looks * ENTRIES_PER_LOOK) {
      this.sample(length, looks, (offset) => trace.valueAt(plus(from, offset)))
      return
    }
    for (let index = first; index <= last; index++) {
      const begin = Math.max(0, picosBetween(from, entries.time(index)))
      const picos = (index < last ? picosBetween(from, entries.time(index + 1)) : length) - begin
      const run = entries.run(index)
      const curve = entries.curve(index)
      if (curve) {
        this.addCurve(curve, curve.offsetOf(from) + begin, picos, Math.ceil((looks * picos) / length))
      } else if (run) {
        const since = picosBetween(run.wave.start, from) + begin
        const high = timeHigh(run.wave, since + picos) - timeHigh(run.wave, since)
        this.add(high, run.highValue)
        this.add(picos - high, run.lowValue)
      } else this.add(picos, entries.value(index))
    }
  }

  get mean(): number {
    return this.sum / this.picos
  }

  get rms(): number {
    return Math.sqrt(Math.max(0, this.squares) / this.picos)
  }

  private add(picos: number, mean: number, meanSquare = mean * mean): void {
    if (Number.isNaN(mean)) return
    this.picos += picos
    this.sum += picos * mean
    this.squares += picos * meanSquare
  }

  private sample(picos: number, looks: number, valueAt: (offset: number) => number): void {
    this.estimated = true
    for (let i = 0; i < looks; i++) this.add(picos / looks, valueAt(Math.floor(spread(i, looks) * picos)))
  }

  private addCurve(curve: Curve, at: number, picos: number, looks: number): void {
    const { shape } = curve
    if (shape.kind === 'settling') {
      const gap = curve.valueAt(at) - shape.to
      const decay = (taus: number): number => -Math.expm1(-taus) / taus
      const mean = gap * decay(picos / shape.tau)
      this.addAround(picos, shape.to, mean, gap * gap * decay((2 * picos) / shape.tau))
    } else if (shape.kind === 'sine') {
      const middle = curve.valueAt(at + picos / 2) - shape.offset
      const periods = (picos / SECOND) * shape.hertz
      const power = shape.amplitude ** 2 / 2
      this.addAround(picos, shape.offset, middle * sinc(periods), power + (middle ** 2 - power) * sinc(2 * periods))
    } else this.sample(picos, looks, (offset) => curve.valueAt(at + offset))
  }

  private addAround(picos: number, level: number, mean: number, meanSquare: number): void {
    this.add(picos, level + mean, level * level + 2 * level * mean + meanSquare)
  }
}

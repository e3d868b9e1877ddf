import { type Drive, sourceVolts } from '../drive'
import { EPOCH_SECONDS, type Scheduler } from '../scheduler'
import { SECOND } from '../time'
import { leaves } from './search'
import { added, bentValue, branch, scaled, settling, type Shape, type Signal } from './shape'
import { FOREVER, type Shapes } from './shapes'

/** How far ahead a search looks: picoseconds are exact well beyond it. */
export const HORIZON = EPOCH_SECONDS * SECOND
/** The closed form divides by the difference of two time constants, so equal ones are moved this share apart. */
const LEAST_DIFFERENCE = 1e-3

/** What resistors, diodes, rails and capacitors make of signals, from the present moment on. */
export class Circuit {
  constructor(
    private readonly scheduler: Scheduler,
    private readonly shapes: Shapes,
  ) {}

  valueOf(signal: Signal): number {
    return this.shapes.valueAt(signal, this.scheduler.epoch, this.scheduler.now)
  }

  /** `solve` for drives with shapes: the signal on a net with these on it. */
  mix(drives: readonly Drive[], vdd: number): Signal {
    const ohms = parallelOhms(drives)
    if (ohms === Infinity) return NaN
    let steady = 0
    let signal: Signal = 0
    for (const drive of drives) {
      if (drive.diode !== undefined || drive.ohms === Infinity) continue
      steady += sourceVolts(drive, vdd) * (ohms / drive.ohms)
      if (drive.shape) signal = added(signal, scaled(drive.shape, ohms / drive.ohms))
    }
    signal = scaled(signal, 1, steady)
    for (const drive of drives) {
      if (drive.diode === undefined) continue
      const slope = drive.ohms / (drive.ohms + ohms)
      const sink = drive.diode === 'sink'
      signal = this.bend(signal, sourceVolts(drive, vdd), sink ? 1 : slope, sink ? slope : 1)
    }
    return signal
  }

  clip(signal: Signal, min: number, max: number): Signal {
    const floored = min === -Infinity ? signal : this.bend(signal, min, 0, 1)
    return max === Infinity ? floored : this.bend(floored, max, 1, 0)
  }

  /**
   * The output of a first-order low-pass that stands at `volts` now. It is exact until `due`, on the scale of
   * `Scheduler.now`: only a rail or a diode in the input makes that finite.
   */
  lowPass(input: Signal, tau: number, volts: number): { signal: Signal; due: number } {
    const limit = { due: Infinity }
    const settled = typeof input === 'number' ? input : this.settled(input, tau, limit)
    const transient = settling(this.scheduler.instant, volts - this.valueOf(settled), 0, tau)
    return { signal: added(settled, transient), due: limit.due }
  }

  private bend(input: Signal, knee: number, below: number, above: number): Signal {
    const bend = { knee, level: knee, below, above }
    if (typeof input === 'number') return bentValue(bend, input)
    const { epoch, now } = this.scheduler
    const { min, max } = this.shapes.bounds(input, epoch, now, FOREVER)
    if (min < knee && max > knee) return { kind: 'bend', input, ...bend }
    return branch(bend, input, max <= knee ? below : above)
  }

  /** One solution of tau × y' + y = shape. All others differ from it by a decaying exponential. */
  private settled(shape: Signal, tau: number, limit: { due: number }): Signal {
    if (typeof shape === 'number') return shape
    const { scheduler } = this
    switch (shape.kind) {
      case 'settling': {
        const own = apart(shape.tau, tau)
        const { to } = shape
        return settling(scheduler.instant, to + ((this.valueOf(shape) - to) * own) / (own - tau), to, own)
      }
      case 'sine': {
        const lag = (2 * Math.PI * shape.hertz * tau) / SECOND
        const phase = shape.phase - Math.atan(lag) / (2 * Math.PI)
        return { ...shape, amplitude: shape.amplitude / Math.hypot(1, lag), phase }
      }
      case 'pulses': {
        const begins = scheduler.offsetOf(shape.wave.start)
        if (begins <= scheduler.now) return filtered(shape, tau)
        limit.due = Math.min(limit.due, begins)
        return this.valueOf(shape)
      }
      case 'playback':
        return filtered(shape, tau)
      case 'sum':
        return shape.terms.reduce<Signal>((sum, term) => added(sum, this.settled(term, tau, limit)), 0)
      case 'bend': {
        const { input, knee } = shape
        const { epoch, now } = scheduler
        const under = this.valueOf(input) < knee
        const [low, high] = under ? [-Infinity, knee] : [knee, Infinity]
        limit.due = Math.min(limit.due, leaves(this.shapes, input, epoch, now + 1, now + HORIZON, low, high))
        return this.settled(branch(shape, input, under ? shape.below : shape.above), tau, limit)
      }
    }
  }
}

/** Diodes are left out. */
export function parallelOhms(drives: readonly Drive[]): number {
  let ohms = Infinity
  for (const drive of drives) {
    if (drive.diode !== undefined || drive.ohms === Infinity) continue
    ohms = ohms === Infinity ? drive.ohms : (ohms * drive.ohms) / (ohms + drive.ohms)
  }
  return ohms
}

function apart(tau: number, from: number): number {
  return Math.abs(tau - from) < LEAST_DIFFERENCE * from ? from * (1 + LEAST_DIFFERENCE) : tau
}

/** Two low-passes in a row are a weighted difference of each by itself. */
function filtered(shape: Extract<Shape, { kind: 'pulses' | 'playback' }>, tau: number): Signal {
  if (shape.tau === 0) return { ...shape, tau }
  const first = apart(shape.tau, tau)
  const share = first / (first - tau)
  return added(scaled({ ...shape, tau: first }, share), scaled({ ...shape, tau }, 1 - share))
}

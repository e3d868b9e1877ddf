import { HIGH, LOW } from '../../preload/names'
import { HORIZON } from '../emulator/kernel/analog/circuit'
import { extremes, levelOfShape, nextFlip, schmitt, type Thresholds } from '../emulator/kernel/analog/search'
import type { Shape } from '../emulator/kernel/analog/shape'
import type { Shapes } from '../emulator/kernel/analog/shapes'
import { type Instant, SECOND } from '../emulator/kernel/time'
import { Summary } from './pyramid'

/** Extremes this near a threshold, in volts, may hide a crossing. */
const NEAR = 1e-3

/** An analog shape as a net carried it from `start` on. Its moments are picoseconds after `start.seconds`. */
export class Curve {
  private all: Summary | undefined

  constructor(
    readonly shapes: Shapes,
    readonly shape: Shape,
    readonly start: Instant,
    readonly thresholds: Thresholds,
    /** What an input read at `start`. */
    readonly level: boolean,
  ) {}

  /** A net takes up its shape afresh at each epoch, so a later moment lies in the future, where it need not be exact. */
  offsetOf(moment: Instant): number {
    return Math.min((moment.seconds - this.start.seconds) * SECOND + moment.picos, 2 * HORIZON)
  }

  valueAt(at: number): number {
    return this.shapes.valueAt(this.shape, this.start.seconds, at)
  }

  levelAt(at: number): boolean {
    const { shapes, shape, start, thresholds, level } = this
    return levelOfShape(shapes, shape, start.seconds, start.picos, at, thresholds, level)
  }

  /** The first moment after `from` at which an input no longer reads `level`; Infinity if there is none up to `to`. */
  flipAfter(from: number, to: number, level: boolean): number {
    for (let at = from; at < to;) {
      at = nextFlip(this.shapes, this.shape, this.start.seconds, at, to, this.thresholds, level)
      if (at <= to && schmitt(this.valueAt(at), this.thresholds, level) !== level) return at
    }
    return Infinity
  }

  /** Both ends are included. */
  summarise(from: number, to: number, into: Summary): void {
    const { min, max } = extremes(this.shapes, this.shape, this.start.seconds, from, to)
    const level = this.levelAt(from)
    const { rising, falling } = this.thresholds
    const beyond = level ? falling - min : max - rising
    const flips = beyond > NEAR || (beyond > -NEAR && this.flipAfter(from, to, level) !== Infinity)
    into.add(flips ? LOW | HIGH : level ? HIGH : LOW, min, max)
  }

  /** For a curve that has ended, after `length` picoseconds. */
  summariseAll(length: number, into: Summary): void {
    if (!this.all) this.summarise(this.start.picos, this.start.picos + length - 1, (this.all = new Summary()))
    into.add(this.all.states, this.all.min, this.all.max)
  }
}

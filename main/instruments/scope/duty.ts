import { FLOATING, HIGH, LOW } from '../../../preload/names'
import { type Instant, lengthOf, picosBetween } from '../../emulator/kernel/time'
import { dutyOf } from '../../emulator/kernel/wave'
import { type Change, visitChanges } from '../changes'
import { earlier, isBefore, later, plus } from '../moments'
import type { Trace } from '../trace'

const CHANGES_IN_A_STEP = 256
/** Of a steady PWM, only this many periods at each end are looked at. */
const PERIODS_AT_AN_END = 3
/** A pin that has not risen for this many of its last periods stands at 0 or 100 %. */
const PERIODS_UNTIL_STILL = 2

/** Fills a trace with the duty of another, in percent, from each rising edge to the next. It works only when asked. */
export class Duty {
  /** The duty is known up to here. */
  position: Instant
  private state = FLOATING
  /** When the period that is under way began. */
  private began: Instant
  private risen = false
  private highPicos = 0
  private lastPeriod = 0

  constructor(
    private readonly source: Trace,
    readonly trace: Trace,
  ) {
    this.position = this.began = source.start
    this.note(NaN)
  }

  /** Works towards `now` for as long as `goOn` says so. */
  catchUp(now: Instant, goOn: () => boolean): void {
    this.position = later(this.position, this.source.start)
    while (isBefore(this.position, now)) {
      this.step(now)
      if (!goOn()) break
    }
    const still = picosBetween(this.began, this.position) > PERIODS_UNTIL_STILL * this.lastPeriod
    // The end of the period replaces this guess.
    if (still) this.note(this.standing)
  }

  private get standing(): number {
    return this.state === FLOATING ? NaN : this.state === HIGH ? 100 : 0
  }

  private step(now: Instant): void {
    const { entries } = this.source
    const index = entries.indexAt(this.position)
    const wave = entries.run(index)?.wave
    if (!wave?.period) return this.visit(now)
    const period = lengthOf(wave.period, wave.unit)
    const end = index + 1 < entries.length ? earlier(entries.time(index + 1), now) : now
    this.visit(earlier(end, plus(this.position, PERIODS_AT_AN_END * period)))
    const skipped = Math.floor(picosBetween(this.position, end) / period) - PERIODS_AT_AN_END
    if (skipped <= 0) return
    this.note(100 * dutyOf(wave))
    const picos = lengthOf(skipped * wave.period, wave.unit)
    this.position = plus(this.position, picos)
    this.began = plus(this.began, picos)
  }

  private visit(to: Instant): void {
    this.position = visitChanges([this.source], this.position, to, CHANGES_IN_A_STEP, (change) => this.take(change))
  }

  private take(change: Change): void {
    if (change.state === this.state) return
    const picos = picosBetween(this.began, change)
    if (this.state === HIGH) this.highPicos = picos
    // A pin that floats between its pulses, as an open drain with no pull-up does, counts as low.
    if (change.state === HIGH || !this.risen) {
      this.note(this.risen ? (100 * this.highPicos) / picos : this.standing)
      this.lastPeriod = this.risen ? picos : 0
      this.risen = change.state === HIGH
      this.began = { seconds: change.seconds, picos: change.picos }
    }
    this.state = change.state
  }

  /** Rounded, so that edges that are a picosecond off do not make a steady duty change. */
  private note(percent: number): void {
    const value = Math.round(percent * 100) / 100
    this.trace.set(this.began.seconds, this.began.picos, Number.isNaN(value) ? FLOATING : LOW, value)
  }
}

import type { Clock } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import { dateAfter, DAY, HOUR, secondOfDay, timeAfter } from './bcd'
import { type Calibration, pulsesAt, tickOfPulse, UNCALIBRATED } from './calibration'

export const RESET_DATE = 0x2101

/** What only initialization mode can change. */
export interface CalendarFormat {
  readonly predivA: number
  readonly predivS: number
  readonly twelveHour: boolean
}

const RESET_STATE = {
  running: true,
  /** The RTCCLK tick at which all the rest held. */
  tick: 0,
  /** Pulses since the last edge of ck_apre. */
  phase: 0,
  subSeconds: 0xff,
  /** Edges of ck_spre. */
  seconds: 0,
  time: 0,
  date: RESET_DATE,
  /** What later seconds count on from: `time` and `date`, but for an hour that is about to be added or taken. */
  baseTime: 0,
  baseDate: RESET_DATE,
  calibration: UNCALIBRATED,
  predivA: 0x7f,
  predivS: 0xff,
  twelveHour: false,
}

/** The windows around a second's edge in which RTC_REFIN is heard, in ck_apre periods (RM0351 34.3.11). */
const SEARCH_WINDOW = 7
const LOCKED_WINDOW = 3

/**
 * The prescalers and the calendar, as a function of the RTCCLK count. A "step" is an edge of ck_apre.
 * Steps and seconds are numbered from the last change, which `onChange` announces.
 */
export class Calendar extends Component {
  private readonly state = this.keep('state', { ...RESET_STATE })
  private readonly reference = this.keep('reference', { alignedSecond: -Infinity })

  constructor(
    context: Context,
    private readonly clock: Clock,
    private readonly onChange: () => void,
  ) {
    super(context, 'RTC.calendar')
  }

  get running(): boolean {
    return this.state.running
  }

  get format(): CalendarFormat {
    return this.state
  }

  get calibration(): Calibration {
    return this.state.calibration
  }

  get step(): number {
    return Math.floor(this.pulses / (this.state.predivA + 1))
  }

  /** Pulses since the last step. */
  get phase(): number {
    return this.pulses % (this.state.predivA + 1)
  }

  get second(): number {
    const { subSeconds, predivS } = this.state
    const beyond = this.step - subSeconds
    return beyond <= 0 ? 0 : Math.ceil(beyond / (predivS + 1))
  }

  /** Edges of ck_spre since the backup domain was reset. */
  get totalSeconds(): number {
    return this.state.seconds + this.second
  }

  get subSeconds(): number {
    return this.stepOf(this.second, 0) - this.step
  }

  get time(): number {
    return this.timeAt(this.second)
  }

  get date(): number {
    return this.dateAt(this.second)
  }

  timeAt(second: number): number {
    const { time, baseTime, twelveHour } = this.state
    return second === 0 ? time : timeAfter(baseTime, twelveHour, second)
  }

  dateAt(second: number): number {
    const { date, baseTime, baseDate, twelveHour } = this.state
    return second === 0 ? date : dateAfter(baseDate, Math.floor((secondOfDay(baseTime, twelveHour) + second) / DAY))
  }

  /** When the sub-second counter, which counts down, comes to `subSeconds` in that second; Infinity while stopped. */
  tickOf(second: number, subSeconds: number): number {
    const { running, tick, phase, predivA, calibration } = this.state
    if (!running) return Infinity
    const pulses = this.stepOf(second, subSeconds) * (predivA + 1) - phase
    return tickOfPulse(pulsesAt(tick, calibration) + pulses, calibration)
  }

  ticksOfSteps(steps: number): number {
    return steps * (this.state.predivA + 1)
  }

  tickOfTotalSecond(total: number): number {
    return this.tickOf(total - this.state.seconds, this.state.predivS)
  }

  reset(): void {
    Object.assign(this.state, RESET_STATE, { tick: this.clock.ticks })
    this.reference.alignedSecond = -Infinity
    this.onChange()
  }

  stop(): void {
    this.change({ running: false })
  }

  /** While stopped. */
  load(time: number, date: number): void {
    this.change({ time, date, baseTime: time, baseDate: date })
  }

  /** Counts from the start of a second, once `delay` ticks have passed. */
  start(format: CalendarFormat, delay: number): void {
    this.change({ ...format, running: true, tick: this.clock.ticks + delay, phase: 0, subSeconds: format.predivS })
  }

  calibrate(calibration: Calibration): void {
    this.change({ calibration })
  }

  /** It shows from the next second on. Hour 0 cannot be taken back. */
  addHour(sign: 1 | -1): void {
    this.settle()
    const { baseTime, baseDate, twelveHour } = this.state
    const target = secondOfDay(baseTime, twelveHour) + sign * HOUR
    if (target < 0) return
    this.change({
      baseTime: timeAfter(baseTime, twelveHour, sign * HOUR),
      baseDate: dateAfter(baseDate, Math.floor(target / DAY)),
    })
  }

  /** Delays the clock by `steps`, and advances it by a second if `addSecond`. */
  shift(steps: number, addSecond: boolean): void {
    this.settle()
    if (addSecond) this.passSeconds(1)
    this.change({ subSeconds: (this.state.subSeconds + steps) & 0xffff })
  }

  /** An edge of the reference clock: the first one near the edge of a second becomes that edge. */
  align(): void {
    const { predivA, predivS, running } = this.state
    const position = predivS - this.subSeconds + this.phase / (predivA + 1)
    const early = position > predivS / 2
    const second = this.totalSeconds + (early ? 1 : 0)
    const since = second - this.reference.alignedSecond
    const distance = Math.abs(early ? predivS + 1 - position : position)
    if (!running || since === 0 || 2 * distance > (since === 1 ? LOCKED_WINDOW : SEARCH_WINDOW)) return
    this.reference.alignedSecond = second
    this.change(early ? { subSeconds: 0, phase: predivA } : { subSeconds: predivS, phase: 0 })
  }

  private get pulses(): number {
    const { running, tick, phase, calibration } = this.state
    const now = this.clock.ticks
    return running && now > tick ? phase + pulsesAt(now, calibration) - pulsesAt(tick, calibration) : phase
  }

  private stepOf(second: number, subSeconds: number): number {
    return this.state.subSeconds + second * (this.state.predivS + 1) - subSeconds
  }

  private change(values: Partial<typeof RESET_STATE>): void {
    this.settle()
    Object.assign(this.state, values)
    this.onChange()
  }

  /** Moves the state up to the present. */
  private settle(): void {
    const { state, phase, second, subSeconds } = this
    this.passSeconds(second)
    state.seconds += second
    state.phase = phase
    state.subSeconds = subSeconds
    state.tick = Math.max(state.tick, this.clock.ticks)
  }

  private passSeconds(count: number): void {
    if (count === 0) return
    const { state } = this
    state.date = state.baseDate = this.dateAt(count)
    state.time = state.baseTime = this.timeAt(count)
  }
}

import type { Clock } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import { DAY, secondOfDay } from './bcd'
import { type Calendar, RESET_DATE } from './calendar'
import { DelayedFlag, SYNC_TICKS } from './delayed-flag'

const RESET_STATE = { subSeconds: 0, time: 0, date: RESET_DATE, timeLocked: false, dateLocked: false }

/** The copies of the calendar that firmware reads while BYPSHAD is 0 (RM0351 34.3.8). */
export class Shadow extends Component {
  private readonly state = this.keep('state', { ...RESET_STATE })
  private readonly copying: DelayedFlag
  private readonly rsf: DelayedFlag

  constructor(
    context: Context,
    clock: Clock,
    private readonly calendar: Calendar,
  ) {
    super(context, 'RTC.shadow')
    this.copying = new DelayedFlag(context, 'copying', clock)
    this.rsf = new DelayedFlag(context, 'RSF', clock)
  }

  get synchronized(): boolean {
    return this.rsf.value
  }

  get values(): Readonly<typeof RESET_STATE> {
    this.copy()
    return this.state
  }

  reset(): void {
    Object.assign(this.state, RESET_STATE)
    this.copying.force(false)
    this.rsf.force(false)
    this.resume()
  }

  /** Clears RSF, which the next copy sets again. */
  desynchronize(delay = SYNC_TICKS): void {
    this.rsf.force(false)
    this.rsf.follow(true, delay)
  }

  /** The calendar has been loaded, and will count after `delay` ticks. */
  restart(delay: number): void {
    this.unlock()
    this.desynchronize(delay)
  }

  /** Nothing is copied in Stop or Standby. */
  pause(): void {
    this.copy()
    this.copying.force(false)
  }

  resume(): void {
    this.copying.follow(true)
    this.rsf.follow(true)
  }

  afterSubSecondsRead(): void {
    this.state.timeLocked = this.state.dateLocked = true
  }

  afterTimeRead(): void {
    this.state.dateLocked = true
    this.checkTime()
  }

  unlock(): void {
    this.state.timeLocked = this.state.dateLocked = false
  }

  private copy(): void {
    const { calendar, state } = this
    if (!this.copying.value) return
    state.subSeconds = calendar.subSeconds
    if (!state.timeLocked) state.time = calendar.time
    if (!state.dateLocked) state.date = calendar.date
  }

  /** A second may pass between two reads of a correct sequence, so only a larger lag is a mistake. */
  private checkTime(): void {
    const { calendar, state } = this
    if (state.time === calendar.time) return
    const { twelveHour } = calendar.format
    const lag = (secondOfDay(calendar.time, twelveHour) - secondOfDay(state.time, twelveHour) + DAY) % DAY
    if (lag <= 1) return
    const [cause, fix] = this.copying.value
      ? [
          'an earlier read of RTC_SSR has locked it, and RTC_DR has not been read since',
          'Read RTC_DR after each read of the time (HAL_RTC_GetDate after HAL_RTC_GetTime).',
        ]
      : [
          'the shadow registers have not been copied since the last wake-up or reset',
          'Clear RTC_ISR.RSF and wait for it to be set before reading, or set RTC_CR.BYPSHAD.',
        ]
    this.context.raise('rtc-stale-read', this.copying.value ? 'locked' : 'RSF', (site) => ({
      severity: 'warning',
      message: `${site.function} reads a time from RTC_TR that is ${lag} s behind the calendar: ${cause}.`,
      fix,
    }))
  }
}

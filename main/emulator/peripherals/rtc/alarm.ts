import type { Clock, TickTimer } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import { DAY, HOUR, MINUTE, secondOfDay } from './bcd'
import type { Calendar } from './calendar'

export interface AlarmPorts {
  readonly clock: Clock
  readonly calendar: Calendar
  /** RTC_ALRMxR. */
  readonly setting: { readonly value: number }
  /** RTC_ALRMxSSR. */
  readonly subSeconds: { readonly SS: number; readonly MASKSS: number }
  /** It is enabled and its flag is clear. */
  awaited(): boolean
  ring(): void
}

const MSK1 = 1 << 7
const MSK2 = 1 << 15
const MSK3 = 1 << 23
const MSK4 = 1 << 31
const WDSEL = 1 << 30

/** A search goes through the seconds, minutes and hours twice at most, and through 62 days. */
const MOST_TRIES = 2 * (60 + 60 + 24) + 62

/** One alarm (RM0351 34.3.5). It works out its next match and schedules that one event. */
export class Alarm extends Component {
  private readonly match: TickTimer

  constructor(
    context: Context,
    name: string,
    private readonly ports: AlarmPorts,
  ) {
    super(context, name)
    this.match = this.tickTimer('match', ports.clock, () => ports.ring())
  }

  /** False if it is off, has rung, or can never match. */
  get coming(): boolean {
    return this.match.pending
  }

  plan(): void {
    if (!this.ports.awaited()) this.match.cancel()
    else if (!this.coming) this.match.atTick(this.nextMatch())
  }

  /** The calendar has changed. A match on this very tick is still delivered. */
  forget(): void {
    if (this.match.tick > this.ports.clock.ticks) this.match.cancel()
  }

  private nextMatch(): number {
    const { calendar } = this.ports
    const now = calendar.second
    if (this.ports.subSeconds.MASKSS !== 0) {
      const later = this.subSecondMatch(calendar.subSeconds - 1)
      if (later >= 0 && this.mismatch(now) === 0) return calendar.tickOf(now, later)
    }
    const subSeconds = this.subSecondMatch(calendar.format.predivS)
    let second = now + 1
    for (let tries = 0; tries <= MOST_TRIES && subSeconds >= 0; tries++) {
      const unit = this.mismatch(second)
      if (unit === 0) return calendar.tickOf(second, subSeconds)
      second += unit - (secondOfDay(calendar.timeAt(second), calendar.format.twelveHour) % unit)
    }
    return Infinity
  }

  /** The first matching value as the sub-second counter falls from `from`; negative if there is none. */
  private subSecondMatch(from: number): number {
    const { SS, MASKSS } = this.ports.subSeconds
    return from - ((from - SS) & ((1 << MASKSS) - 1))
  }

  /** The length in seconds of the largest field that differs in that second; 0 if all match. */
  private mismatch(second: number): number {
    const { calendar } = this.ports
    const setting = this.ports.setting.value
    if (!(setting & MSK4)) {
      const date = calendar.dateAt(second)
      const differs = setting & WDSEL ? ((setting >> 24) & 15) !== ((date >> 13) & 7) : ((setting >> 24) ^ date) & 0x3f
      if (differs) return DAY
    }
    const difference = setting ^ calendar.timeAt(second)
    if (!(setting & MSK3) && difference & 0x7f_0000) return HOUR
    if (!(setting & MSK2) && difference & 0x7f00) return MINUTE
    return !(setting & MSK1) && difference & 0x7f ? 1 : 0
  }
}

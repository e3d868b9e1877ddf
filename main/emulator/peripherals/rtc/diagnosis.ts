import { hex } from '../../kernel/findings'
import type { Register } from '../../kernel/register'
import { isValidDate, isValidTime } from './bcd'
import type { Calendar } from './calendar'
import type { Rtc } from './rtc'

export type UnitEnable = 'ALRAE' | 'ALRBE' | 'WUTE'

/** The RTC's findings about its clock and its calendar, and its reasons why a polled flag cannot change. */
export class Diagnosis {
  constructor(
    private readonly rtc: Rtc,
    private readonly whyUnselected: () => string | undefined,
  ) {}

  /** An oscillator that is selected may still be starting, so that alone is no mistake. */
  expectClock(bit: string): void {
    const reason = this.rtc.running ? undefined : this.whyUnselected()
    if (!reason) return
    this.rtc.context.raise('rtc-no-clock', 'RTC', (site) => ({
      severity: 'warning',
      message: `${site.function} sets ${bit}, but the RTC has no clock: ${reason}.`,
      fix: 'With PWR_CR1.DBP set, start LSE or LSI, select it in RCC_BDCR.RTCSEL and set RCC_BDCR.RTCEN.',
    }))
  }

  checkCalendar({ time, date, format }: Calendar): void {
    if (!isValidTime(time, format.twelveHour)) this.reportInvalid(this.rtc.tr, time, 'time')
    if (!isValidDate(date)) this.reportInvalid(this.rtc.dr, date, 'date')
  }

  whyNoClock(): string | undefined {
    if (this.rtc.running) return undefined
    return this.whyUnselected() ?? 'the oscillator that RCC_BDCR.RTCSEL selects is not running'
  }

  /** `protection` is what keeps writes from INIT now, if anything. */
  whyNotInitializing(protection: string | undefined): string | undefined {
    if (this.rtc.isr.INIT) return this.whyNoClock()
    return `RTC_ISR.INIT is 0${protection ? `, and cannot be set while ${protection}` : ''}`
  }

  whyNotSynchronized(): string | undefined {
    if (this.rtc.isr.INITF) return 'the RTC is in initialization mode (RTC_ISR.INIT is 1)'
    return this.rtc.cr.BYPSHAD ? 'RTC_CR.BYPSHAD is 1' : this.whyNoClock()
  }

  whyNotWritable(enable: UnitEnable, writable: boolean): string | undefined {
    return this.rtc.cr[enable] && !writable ? `RTC_CR.${enable} is 1` : this.whyNoClock()
  }

  /** `coming` is whether the unit has an event ahead. */
  whySilent(enable: UnitEnable, flagged: boolean, coming: boolean): string | undefined {
    if (flagged) return undefined
    if (!this.rtc.cr[enable]) return `RTC_CR.${enable} is 0`
    if (coming) return this.whyNoClock()
    return this.rtc.isr.INITF
      ? 'the calendar is stopped (RTC_ISR.INIT is 1)'
      : 'the calendar never comes to the time of the alarm'
  }

  private reportInvalid({ fullName }: Register, value: number, what: string): void {
    this.rtc.context.raise('rtc-invalid-calendar', fullName, (site) => ({
      severity: 'warning',
      message: `${site.function} starts the calendar with ${fullName} = ${hex(value, 6)}, which is not a ${what} in BCD.`,
      fix: 'Write each field in BCD and within its range (with the HAL, check RTC_FORMAT_BIN against RTC_FORMAT_BCD).',
    }))
  }
}

import { toGround, toVdd } from '../../main/emulator/kernel/drive'
import { periodOf } from '../../main/emulator/kernel/time'
import type { ClockName } from '../../main/emulator/wiring/backplane'
import { bareChip } from '../support/chip'

export type Rig = ReturnType<typeof bareChip>

export const LSE = 32768
export const DAY = 86_400

/** A chip whose LSE is running and whose backup domain is writable. */
export function withLse(): Rig {
  const t = bareChip()
  t.enable('PWR')
  t.set('PWR_CR1', { DBP: 1 })
  t.set('RCC_BDCR', { LSEON: 1 })
  t.run(3)
  return t
}

export function unlock(t: Rig) {
  t.write('RTC_WPR', 0xca)
  t.write('RTC_WPR', 0x53)
}

/** A chip whose RTC runs on LSE and is unlocked. */
export function withRtc(): Rig {
  const t = withLse()
  t.set('RCC_BDCR', { RTCSEL: 1, RTCEN: 1 })
  unlock(t)
  return t
}

export const bcd = (value: number) => parseInt(String(value), 16)

export function timeOf(date: Date, twelveHour = false): number {
  const hours = date.getUTCHours()
  const hour = twelveHour ? bcd(hours % 12 || 12) | (hours >= 12 ? 0x40 : 0) : bcd(hours)
  return (hour << 16) | (bcd(date.getUTCMinutes()) << 8) | bcd(date.getUTCSeconds())
}

export function dateOf(date: Date): number {
  const weekday = date.getUTCDay() || 7
  return (
    (bcd(date.getUTCFullYear() % 100) << 16) |
    (weekday << 13) |
    (bcd(date.getUTCMonth() + 1) << 8) |
    bcd(date.getUTCDate())
  )
}

export const utc = (text: string) => new Date(`${text}Z`)
export const later = (date: Date, seconds: number) => new Date(date.getTime() + 1000 * seconds)

/** Sets the calendar as the manual says, and returns on the RTCCLK edge at which it starts to count. */
export function setCalendar(t: Rig, date: Date, { twelveHour = false, predivA = 127, predivS = 255 } = {}) {
  t.set('RTC_ISR', { INIT: 1 })
  ticks(t, 2)
  t.write('RTC_PRER', (predivA << 16) | predivS)
  t.set('RTC_CR', { FMT: Number(twelveHour) })
  t.write('RTC_TR', timeOf(date, twelveHour))
  t.write('RTC_DR', dateOf(date))
  t.set('RTC_ISR', { INIT: 0 })
  ticks(t, 4)
}

export function calendar(t: Rig) {
  return { time: t.read('RTC_TR'), date: t.read('RTC_DR') }
}

export function shown(date: Date, twelveHour = false) {
  return { time: timeOf(date, twelveHour), date: dateOf(date) }
}

/** Runs exactly to the `count`th edge of a clock from now. */
export function ticks(t: Rig, count: number, name: ClockName = 'LSE') {
  const { world } = t
  const clock = t.chip.system.clock(name)
  const target = clock.ticks + count
  while (target - clock.ticks > 1000 * clock.hertz) t.run(Math.floor((target - clock.ticks) / clock.hertz) - 1)
  const picos = clock.timeOf(target)
  world.runUntil({ seconds: world.scheduler.epoch + Math.floor(picos / 1e12), picos: picos % 1e12 })
}

/** How many events the scheduler fires during `action`. */
export function eventsDuring(t: Rig, action: () => void): number {
  const { scheduler } = t.world
  const fireNext = scheduler.fireNext
  let count = 0
  scheduler.fireNext = () => {
    count++
    fireNext.call(scheduler)
  }
  action()
  scheduler.fireNext = fireNext
  return count
}

/** Puts a pin on an alternate function. */
export function route(t: Rig, pin: string, alternate: number) {
  const [port, bit] = [`GPIO${pin[1]}` as 'GPIOA', Number(pin.slice(2))]
  t.enable(port)
  t.set(`${port}_AFR${bit < 8 ? 'L' : 'H'}`, { [`AFSEL${bit}`]: alternate })
  t.set(`${port}_MODER`, { [`MODE${bit}`]: 2 })
}

/** Collects a pin's edges from now on, with their times in seconds from now. */
export function probe(t: Rig, pin: string) {
  const { scheduler } = t.world
  const start = scheduler.seconds
  const edges: { at: number; level: boolean }[] = []
  t.pin(pin)
    .listener('probe', (level) => edges.push({ at: scheduler.seconds - start, level }))
    .enable(true)
  return edges
}

/** A square wave on a pin, low for its first half period. */
export function generate(t: Rig, pin: string, hertz: number, divider = 1) {
  const driver = t.pin(pin).driver('generator')
  const unit = periodOf(2 * hertz, divider)
  driver.play({ start: t.world.scheduler.instant, unit, level: false, edges: [1, 2], period: 2 }, toGround(), toVdd())
  return driver
}

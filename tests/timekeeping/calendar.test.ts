import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { dateAfter, isValidDate, isValidTime, timeAfter } from '../../main/emulator/peripherals/rtc/bcd'
import { bareChip } from '../support/chip'
import * as s from './support'
import { calendar, DAY, later, LSE, setCalendar, shown, ticks, utc, withRtc } from './support'

const NOON = utc('2024-02-28T12:00:00')

describe('BCD arithmetic', () => {
  it('agrees with Date on every day of the century', () => {
    const first = utc('2000-01-01T00:00:00')
    const wrong = []
    for (let day = 0; day < 36_525; day++) {
      const date = s.dateOf(later(first, day * DAY))
      const next = s.dateOf(later(first, (day + 1) * DAY))
      if (dateAfter(s.dateOf(first), day) !== date || dateAfter(date, 1) !== next || !isValidDate(date)) wrong.push(day)
    }
    expect(wrong).toEqual([])
  })

  it('agrees with Date on the time in both formats', () => {
    fc.assert(
      fc.property(fc.nat(DAY), fc.nat(3 * DAY), fc.boolean(), (from, seconds, twelve) => {
        const start = later(NOON, from)
        expect(timeAfter(s.timeOf(start, twelve), twelve, seconds)).toBe(s.timeOf(later(start, seconds), twelve))
        expect(isValidTime(s.timeOf(start, twelve), twelve)).toBe(true)
      }),
      { seed: 1, numRuns: 500 },
    )
  })

  it('knows what is not a time or a date', () => {
    expect([0x240000, 0x006000, 0x00001e, 0x0a0000].filter((time) => isValidTime(time, false))).toEqual([])
    expect(isValidTime(0x130000, true)).toBe(false)
    expect([0x230229, 0x240001, 0x240100, 0x241301, 0x24010c].filter(isValidDate)).toEqual([])
  })
})

describe('protection and initialization', () => {
  it('has the reset values of the manual', () => {
    const t = bareChip()
    const values = ['TR', 'DR', 'CR', 'ISR', 'PRER', 'WUTR', 'SSR', 'BKP31R'].map((name) => t.read(`RTC_${name}`))
    expect(values).toEqual([0, 0x2101, 0, 7, 0x7f00ff, 0xffff, 0, 0])
  })

  it('ignores writes without DBP, and says so', () => {
    const t = bareChip()
    t.write('RTC_BKP0R', 0x1234)
    expect(t.read('RTC_BKP0R')).toBe(0)
    expect(t.findings('write-ignored')[0].message).toMatch(/RTC_BKP0R.*PWR_CR1.DBP is 0/)
  })

  it('needs both keys in order, and locks again on any other', () => {
    const t = withRtc()
    const writable = (...keys: number[]) => {
      for (const key of keys) t.write('RTC_WPR', key)
      const wanted = t.read('RTC_CR') ^ (1 << 18)
      t.write('RTC_CR', wanted)
      return t.read('RTC_CR') === wanted
    }
    expect([writable(), writable(0xff), writable(0x53), writable(0xca, 0, 0x53), writable(0xca, 0x53)]).toEqual([
      true,
      false,
      false,
      false,
      true,
    ])
    expect(t.findings('write-ignored')[0].message).toMatch(/RTC_CR \(BKP\).*write-protected/)
  })

  it('leaves the flags, TAMPCR, OR and the backup registers outside the key', () => {
    const t = withRtc()
    t.write('RTC_WUTR', 0)
    t.set('RTC_CR', { WUTE: 1 })
    t.write('RTC_WPR', 0xff)
    ticks(t, 16)
    expect(t.read('RTC_ISR.WUTF')).toBe(1)
    t.write('RTC_ISR', ~0x480)
    for (const name of ['TAMPCR', 'OR', 'BKP7R']) t.write(`RTC_${name}`, 2)
    expect(['ISR.WUTF', 'TAMPCR', 'OR', 'BKP7R'].map((name) => t.read(`RTC_${name}`))).toEqual([0, 2, 2, 2])
    expect(t.findings()).toEqual([])
  })

  it('takes two RTCCLK edges to stop, and the time only then', () => {
    const t = withRtc()
    t.set('RTC_ISR', { INIT: 1 })
    ticks(t, 1)
    t.write('RTC_TR', 0x101010)
    expect([t.read('RTC_ISR.INITF'), calendar(t).time]).toEqual([0, 0])
    expect(t.findings('write-ignored')[0].message).toMatch(/RTC_TR.*INITF is 0/)
    ticks(t, 1)
    t.write('RTC_TR', 0x101010)
    t.run(5)
    expect([t.read('RTC_ISR.INITF'), t.read('RTC_ISR.RSF'), t.read('RTC_TR')]).toEqual([1, 0, 0x101010])
  })

  it('never gets ready without a clock, and says why', () => {
    const t = s.withLse()
    s.unlock(t)
    t.set('RTC_ISR', { INIT: 1 })
    t.run(1)
    expect(t.read('RTC_ISR.INITF')).toBe(0)
    expect(t.findings('rtc-no-clock')[0].message).toMatch(/RTCSEL selects none/)
    t.set('RCC_BDCR', { RTCSEL: 1 })
    const { rtc } = t.chip.timekeeping
    expect(rtc.isr.fields.find(({ name }) => name === 'INITF')!.stuck!()).toBe('RCC_BDCR.RTCEN is 0')
    expect(rtc.running).toBe(false)
  })

  it('reports a date written in binary', () => {
    const t = withRtc()
    t.set('RTC_ISR', { INIT: 1 })
    ticks(t, 2)
    t.write('RTC_DR', (24 << 16) | (12 << 8) | 31)
    t.set('RTC_ISR', { INIT: 0 })
    expect(t.findings().map(({ id, subject }) => [id, subject])).toEqual([['rtc-invalid-calendar', 'RTC_DR']])
  })

  it('lives through a system reset, and not through a backup-domain reset', () => {
    const t = withRtc()
    setCalendar(t, NOON)
    t.write('RTC_BKP3R', 77)
    t.write('IWDG_KR', 0xcccc)
    t.run(10.5)
    expect(t.chip.resets.at(-1)!.cause).toBe('iwdg')
    expect([calendar(t), t.read('RTC_BKP3R'), t.read('RTC_ISR.INITS')]).toEqual([shown(later(NOON, 10)), 77, 1])
    t.enable('PWR')
    t.set('PWR_CR1', { DBP: 1 })
    t.set('RCC_BDCR', { BDRST: 1 })
    t.set('RCC_BDCR', { BDRST: 0 })
    expect([calendar(t), t.read('RTC_BKP3R'), t.read('RTC_ISR')]).toEqual([{ time: 0, date: 0x2101 }, 0, 7])
  })
})

describe('the calendar', () => {
  it('divides by (PREDIV_A + 1) × (PREDIV_S + 1), with SS counting down', () => {
    const t = withRtc()
    setCalendar(t, NOON, { predivA: 9, predivS: 99 })
    ticks(t, 255)
    expect(t.read('RTC_SSR')).toBe(99 - 25)
    ticks(t, 744)
    expect(calendar(t)).toEqual(shown(NOON))
    ticks(t, 1)
    expect([t.read('RTC_SSR'), calendar(t)]).toEqual([99, shown(later(NOON, 1))])
  })

  it.each([false, true])('is exact to the tick after a year, with no event (12-hour: %s)', (twelveHour) => {
    const t = withRtc()
    setCalendar(t, NOON, { twelveHour })
    expect(s.eventsDuring(t, () => t.run(366 * DAY - 1))).toBe(0)
    ticks(t, LSE - 1)
    expect(calendar(t)).toEqual(shown(utc('2025-02-28T11:59:59'), twelveHour))
    ticks(t, 1)
    expect(calendar(t)).toEqual(shown(utc('2025-02-28T12:00:00'), twelveHour))
  })

  it('adds and takes an hour from the next second on, but takes none from hour 0', () => {
    const t = withRtc()
    setCalendar(t, utc('2023-12-31T23:30:00'))
    t.set('RTC_CR', { ADD1H: 1 })
    expect(calendar(t).time).toBe(0x233000)
    t.run(1)
    expect(calendar(t)).toEqual(shown(utc('2024-01-01T00:30:01')))
    t.set('RTC_CR', { SUB1H: 1 })
    t.run(3600)
    expect(calendar(t).time).toBe(0x013001)
    t.set('RTC_CR', { SUB1H: 1 })
    t.run(1)
    expect(calendar(t)).toEqual(shown(utc('2024-01-01T00:30:02')))
  })

  it('shifts by ADD1S - SUBFS / (PREDIV_S + 1) seconds', () => {
    const t = withRtc()
    setCalendar(t, NOON)
    t.write('RTC_SHIFTR', (1 << 31) | 64)
    expect([t.read('RTC_ISR.SHPF'), t.read('RTC_ISR.RSF')]).toEqual([1, 0])
    ticks(t, 5)
    expect([t.read('RTC_ISR.SHPF'), t.read('RTC_ISR.RSF'), t.read('RTC_SSR')]).toEqual([0, 1, 255 + 64])
    expect(calendar(t).time).toBe(0x120001)
    ticks(t, 1.25 * LSE - 6)
    expect(calendar(t).time).toBe(0x120001)
    ticks(t, 1)
    expect(calendar(t).time).toBe(0x120002)
  })

  it.each([
    [0, 511, 0, 511],
    [1, 0, 0, 0],
    [1, 123, 0, 123],
    [0, 123, 0x2000, 122],
    [0, 123, 0x4000, 120],
  ])('gains 512 × %i - %i pulses in 2^20 (window bits %i)', (calp, calm, window, effective) => {
    const t = withRtc()
    setCalendar(t, NOON, { predivA: 3, predivS: 8191 })
    t.write('RTC_CALR', (calp << 15) | window | calm)
    expect(t.read('RTC_ISR.RECALPF')).toBe(1)
    ticks(t, 12)
    expect(t.read('RTC_ISR.RECALPF')).toBe(0)
    t.run(4000 * 32)
    const steps = 3 + (4000 * (2 ** 20 + 512 * calp - effective)) / 4
    expect([t.read('RTC_SSR'), calendar(t)]).toEqual([
      8191 - (steps % 8192),
      shown(later(NOON, Math.floor(steps / 8192))),
    ])
  })

  it('follows a reference clock that is 0.2 % fast, and LSE when that stops', () => {
    const t = withRtc()
    s.route(t, 'PB15', 0)
    t.set('RTC_ISR', { INIT: 1 })
    ticks(t, 2)
    t.set('RTC_CR', { REFCKON: 1 })
    setCalendar(t, NOON)
    const mains = s.generate(t, 'PB15', 501, 10)
    t.run(1000.5)
    expect(calendar(t)).toEqual(shown(later(NOON, 1002)))
    mains.set(mains.low)
    t.run(1000)
    expect(calendar(t)).toEqual(shown(later(NOON, 2002)))
  })
})

describe('the shadow registers', () => {
  it('hold the date from a read of TR, and the time too from a read of SSR, until DR is read', () => {
    const t = withRtc()
    const start = utc('2024-02-28T23:59:59')
    setCalendar(t, start)
    t.read('RTC_TR')
    t.run(1)
    expect(calendar(t)).toEqual({ time: 0, date: s.dateOf(start) })
    t.read('RTC_SSR')
    t.run(1)
    expect([calendar(t), calendar(t)]).toEqual([shown(later(start, 1)), shown(later(start, 2))])
    expect(t.findings()).toEqual([])
    t.read('RTC_SSR')
    t.run(5)
    t.read('RTC_TR')
    expect(t.findings('rtc-stale-read')[0].message).toMatch(/5 s behind.*RTC_DR has not been read/)
  })

  it('are bypassed by BYPSHAD', () => {
    const t = withRtc()
    setCalendar(t, NOON)
    t.set('RTC_CR', { BYPSHAD: 1 })
    t.read('RTC_SSR')
    t.run(5)
    expect([t.read('RTC_TR'), t.read('RTC_ISR.RSF')]).toEqual([0x120005, 0])
  })

  it('are stale just after Stop, until RSF is set again', () => {
    const t = withRtc()
    setCalendar(t, NOON)
    t.write('RTC_WUTR', 9)
    t.set('RTC_CR', { WUCKSEL: 4, WUTE: 1, WUTIE: 1 })
    t.set('EXTI_RTSR1', { RT20: 1 })
    t.set('EXTI_IMR1', { IM20: 1 })
    t.enableIrq('RTC_WKUP')
    t.sleep('stop2')
    t.run(9.99)
    expect(t.chip.mode).toBe('stop2')
    while (t.chip.mode === 'stop2' && t.world.scheduler.seconds < 20) t.run(20e-6)
    expect(calendar(t).time).toBe(0x120000)
    expect(t.findings('rtc-stale-read')[0].fix).toMatch(/RSF/)
    t.set('RTC_ISR', { RSF: 0 })
    ticks(t, 1)
    expect(t.read('RTC_ISR.RSF')).toBe(0)
    ticks(t, 1)
    expect([t.read('RTC_ISR.RSF'), calendar(t).time]).toEqual([1, 0x120010])
  })
})

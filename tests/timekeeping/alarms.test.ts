import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import * as s from './support'
import { bcd, calendar, DAY, later, LSE, type Rig, setCalendar, shown, ticks, utc, withRtc } from './support'

const START = utc('2023-01-31T10:00:00')
const EVERY_SECOND = 0x8080_8080

/** Checks that a flag is set on the `count`th RTCCLK edge from now and no sooner, and clears it. */
function ringsAfter(t: Rig, flag: string, count: number) {
  ticks(t, count - 1)
  expect(t.read(`RTC_ISR.${flag}`), 'a tick early').toBe(0)
  ticks(t, 1)
  expect(t.read(`RTC_ISR.${flag}`), 'on time').toBe(1)
  t.set('RTC_ISR', { [flag]: 0 })
}

describe('alarms', () => {
  it('match where a second-by-second search does, for any masks', () => {
    const t = withRtc()
    const masks = fc.record({ second: fc.boolean(), minute: fc.boolean(), hour: fc.boolean(), day: fc.boolean() })
    const cases = fc.tuple(
      fc.nat(36_000 * DAY),
      fc.integer({ min: 1, max: 3 * DAY }),
      masks,
      fc.boolean(),
      fc.boolean(),
      fc.constantFrom('A', 'B'),
    )
    fc.assert(
      fc.property(cases, ([offset, ahead, mask, weekday, twelveHour, letter]) => {
        const start = later(utc('2000-01-01T00:00:00'), offset)
        const target = later(start, ahead)
        const dayOf = (date: Date) => (weekday ? date.getUTCDay() || 7 : date.getUTCDate())
        const matches = (date: Date) =>
          (mask.second || date.getUTCSeconds() === target.getUTCSeconds()) &&
          (mask.minute || date.getUTCMinutes() === target.getUTCMinutes()) &&
          (mask.hour || date.getUTCHours() === target.getUTCHours()) &&
          (mask.day || dayOf(date) === dayOf(target))
        let seconds = 1
        while (!matches(later(start, seconds))) seconds++

        t.write('RTC_CR', t.read('RTC_CR') & 0x40)
        setCalendar(t, start, { twelveHour })
        const bits =
          (+mask.day << 31) | (+weekday << 30) | (+mask.hour << 23) | (+mask.minute << 15) | (+mask.second << 7)
        t.write(`RTC_ALRM${letter}R`, bits | (bcd(dayOf(target)) << 24) | s.timeOf(target, twelveHour))
        t.set('RTC_CR', { [`ALR${letter}E`]: 1 })
        ringsAfter(t, `ALR${letter}F`, seconds * LSE)
      }),
      { seed: 2, numRuns: 60 },
    )
  })

  it('match sub-seconds where a step-by-step search does', () => {
    const t = withRtc()
    const cases = fc.tuple(
      fc.integer({ min: 3, max: 700 }),
      fc.nat(700),
      fc.integer({ min: 1, max: 15 }),
      fc.nat(2000),
      fc.boolean(),
    )
    fc.assert(
      fc.property(cases, ([predivS, wanted, bits, wait, anySecond]) => {
        const ss = wanted % (predivS + 1)
        const matches = (step: number) =>
          (predivS - (step % (predivS + 1))) % 2 ** bits === ss % 2 ** bits &&
          (anySecond || Math.floor(step / (predivS + 1)) % 60 === 2)
        t.write('RTC_CR', 0)
        setCalendar(t, START, { predivA: 3, predivS })
        ticks(t, 4 * wait)
        t.write('RTC_ALRMAR', anySecond ? EVERY_SECOND : 0x8080_8002)
        t.write('RTC_ALRMASSR', (bits << 24) | ss)
        t.set('RTC_CR', { ALRAE: 1 })
        for (let now = wait, round = 0; round < 3; round++) {
          let step = now + 1
          while (!matches(step)) step++
          ringsAfter(t, 'ALRAF', 4 * (step - now))
          now = step
        }
      }),
      { seed: 3, numRuns: 150 },
    )
  })

  it('skip February for the 31st, in one event', () => {
    const t = withRtc()
    setCalendar(t, START)
    t.write('RTC_ALRMBR', 0x3109_5959)
    t.set('RTC_CR', { ALRBE: 1 })
    const seconds = (utc('2023-03-31T09:59:59').getTime() - START.getTime()) / 1000
    expect(s.eventsDuring(t, () => ringsAfter(t, 'ALRBF', seconds * LSE))).toBe(1)
  })

  it('never ring for a time that does not exist, and say so', () => {
    const t = withRtc()
    t.write('RTC_ALRMAR', 0x8080_801e)
    t.set('RTC_CR', { ALRAE: 1 })
    t.run(DAY)
    expect(t.read('RTC_ISR.ALRAF')).toBe(0)
    expect(t.chip.timekeeping.rtc.isr.fields.find(({ name }) => name === 'ALRAF')!.stuck!()).toMatch(/never comes/)
  })

  it('keep their setting while enabled', () => {
    const t = withRtc()
    t.set('RTC_CR', { ALRAE: 1 })
    ticks(t, 2)
    t.write('RTC_ALRMAR', 5)
    expect([t.read('RTC_ALRMAR'), t.read('RTC_ISR.ALRAWF')]).toEqual([0, 0])
    expect(t.findings('write-ignored')[0].message).toMatch(/RTC_CR.ALRAE is 1/)
  })

  it('follow a shift and an added hour', () => {
    const t = withRtc()
    setCalendar(t, START)
    t.write('RTC_ALRMAR', 0x8011_0010)
    t.set('RTC_CR', { ALRAE: 1 })
    t.set('RTC_CR', { ADD1H: 1 })
    t.write('RTC_SHIFTR', 128)
    ringsAfter(t, 'ALRAF', 10.5 * LSE)
  })

  it('interrupt through EXTI line 18', () => {
    const t = withRtc()
    t.write('RTC_ALRMAR', EVERY_SECOND)
    t.set('EXTI_RTSR1', { RT18: 1 })
    t.set('EXTI_IMR1', { IM18: 1 })
    t.set('RTC_CR', { ALRAE: 1 })
    t.run(1.1)
    expect([t.irqPending('RTC_Alarm'), t.chip.timekeeping.rtc.armedWakeups]).toEqual([false, []])
    t.set('RTC_CR', { ALRAIE: 1 })
    expect([t.irqPending('RTC_Alarm'), t.chip.timekeeping.rtc.armedWakeups]).toEqual([true, ['RTC_Alarm']])
  })
})

describe('the wake-up timer', () => {
  it.each([
    [0, 16],
    [1, 8],
    [2, 4],
    [3, 2],
    [4, LSE],
  ])('has a period of WUT + 1 with WUCKSEL %i', (WUCKSEL, divider) => {
    const t = withRtc()
    t.write('RTC_WUTR', 9)
    t.set('RTC_CR', { WUCKSEL, WUTE: 1 })
    ticks(t, 9 * divider)
    expect(t.read('RTC_ISR.WUTF')).toBe(0)
    for (let i = 0; i < divider && !t.read('RTC_ISR.WUTF'); i++) ticks(t, 1)
    t.set('RTC_ISR', { WUTF: 0 })
    ringsAfter(t, 'WUTF', 10 * divider)
    // It keeps its phase through periods in which nobody clears the flag.
    expect(s.eventsDuring(t, () => ticks(t, 1003 * divider))).toBe(1)
    t.set('RTC_ISR', { WUTF: 0 })
    ringsAfter(t, 'WUTF', 7 * divider)
  })

  it('adds 2^16 seconds with WUCKSEL 6', () => {
    const t = withRtc()
    setCalendar(t, START)
    t.write('RTC_WUTR', 4)
    t.set('RTC_CR', { WUCKSEL: 6, WUTE: 1 })
    ringsAfter(t, 'WUTF', (65_536 + 5) * LSE)
  })

  it('takes a new period only once WUTWF is set', () => {
    const t = withRtc()
    t.set('RTC_CR', { WUTE: 1 })
    ticks(t, 2)
    t.set('RTC_CR', { WUTE: 0 })
    t.write('RTC_WUTR', 5)
    expect([t.read('RTC_WUTR'), t.findings('write-ignored').length]).toEqual([0xffff, 1])
    ticks(t, 2)
    t.write('RTC_WUTR', 5)
    expect([t.read('RTC_ISR.WUTWF'), t.read('RTC_WUTR')]).toEqual([1, 5])
  })

  it.each(['standby', 'shutdown'] as const)('ends %s, with the calendar intact', (mode) => {
    const t = withRtc()
    setCalendar(t, START)
    t.write('RTC_WUTR', 59)
    t.set('RTC_CR', { WUCKSEL: 4, WUTE: 1, WUTIE: 1 })
    t.sleep(mode)
    t.run(59.9)
    expect(t.chip.mode).toBe(mode)
    t.run(0.2)
    expect([t.chip.resets.at(-1)!.cause, calendar(t), t.read('RTC_ISR.WUTF')]).toEqual([
      mode,
      shown(later(START, 60)),
      1,
    ])
  })
})

it('goes on from a snapshot in another chip', () => {
  const first = withRtc()
  setCalendar(first, START)
  first.write('RTC_CALR', 0x8055)
  first.write('RTC_ALRMAR', 0x8080_3000)
  first.write('RTC_WUTR', 999)
  first.set('RTC_CR', { ALRAE: 1, WUCKSEL: 4, WUTE: 1, COE: 1, COSEL: 1 })
  first.run(700.3)
  const second = withRtc()
  second.world.restore(first.world.save())
  const history = (t: Rig) =>
    Array.from({ length: 12 }, () => {
      t.run(123.4)
      return [t.read('RTC_SSR'), calendar(t), t.read('RTC_ISR'), t.pin('PC13').level]
    })
  expect(history(second)).toEqual(history(first))
  expect([second.read('RTC_ISR.ALRAF'), second.read('RTC_ISR.WUTF')]).toEqual([1, 1])
})

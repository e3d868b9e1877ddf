import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { LptimCounter } from '../../main/emulator/peripherals/lptim/counter'
import * as s from './support'
import { LSE, probe, type Rig, route, ticks } from './support'

/** LPTIM1 on LSE with its output on PC1, enabled and loaded but not started. */
function timer(cfgr: Record<string, number>, arr: number, cmp = 0, ier = 0, t = s.withLse()) {
  t.set('RCC_CCIPR', { LPTIM1SEL: 3 })
  t.enable('LPTIM1')
  for (const pin of ['PC0', 'PC1', 'PC2', 'PC3']) route(t, pin, 1)
  for (const pin of ['PC0', 'PC2', 'PC3']) t.drive(pin, 0)
  t.set('LPTIM1_CFGR', cfgr)
  t.write('LPTIM1_IER', ier)
  t.write('LPTIM1_CR', 1)
  t.write('LPTIM1_ARR', arr)
  t.write('LPTIM1_CMP', cmp)
  ticks(t, 3)
  t.write('LPTIM1_ICR', 0x7f)
  return t
}

/** Returns on the edge at which the counter starts from 0. */
function start(t: Rig, bit = 'CNTSTRT') {
  t.set('LPTIM1_CR', { [bit]: 1 })
  ticks(t, 3)
}

function pulse(t: Rig, pin: string, width = 2, count = 1) {
  for (let i = 0; i < 2 * count; i++) {
    t.drive(pin, i % 2 ? 0 : 1)
    ticks(t, width)
  }
}

const count = (t: Rig) => t.read('LPTIM1_CNT')
const inTicks = (edges: { at: number }[]) => edges.map(({ at }) => Math.round(at * LSE))

describe('counting', () => {
  it('gives the same in one leap as count by count', () => {
    const small = fc.nat(12)
    fc.assert(
      fc.property(
        small,
        small,
        small,
        small,
        small,
        fc.boolean(),
        fc.nat(60),
        (value, compare, reload, nextCompare, nextReload, single, counts) => {
          const state = { value: value % (reload + 1), compare, reload, nextCompare, nextReload, single, running: true }
          const counter = Object.assign(new LptimCounter(), state)
          let flags = 0
          for (let i = 0; i < counts && state.running; i++) {
            if (state.value++ === state.reload)
              Object.assign(state, { value: 0, compare: nextCompare, reload: nextReload, running: !single })
            if (state.running) flags |= +(state.value === state.compare) | (+(state.value === state.reload) << 1)
          }
          expect(counter.advance(counts)).toBe(flags)
          expect(counter).toMatchObject(state)
        },
      ),
      { seed: 4, numRuns: 1000 },
    )
  })

  it.each([0, 3, 7])('interrupts every (ARR + 1) × 2^%i ticks', (PRESC) => {
    const t = timer({ PRESC }, 99, 40, 2)
    start(t)
    ticks(t, (99 << PRESC) - 1)
    expect([count(t), t.read('LPTIM1_ISR'), t.irqPending('LPTIM1')]).toEqual([98, 1, false])
    ticks(t, 1)
    expect(t.irqPending('LPTIM1')).toBe(true)
    t.write('LPTIM1_ICR', 3)
    ticks(t, (100 << PRESC) - 1)
    expect(t.read('LPTIM1_ISR.ARRM')).toBe(0)
    ticks(t, 1)
    expect(t.read('LPTIM1_ISR.ARRM')).toBe(1)
  })

  it('raises no interrupt for a flag that was set before its enable bit', () => {
    const t = timer({}, 99)
    start(t)
    ticks(t, 150)
    t.write('LPTIM1_IER', 2)
    expect([t.read('LPTIM1_ISR.ARRM'), t.irqPending('LPTIM1')]).toEqual([1, false])
  })

  it('confirms a write three kernel ticks later, and never without a clock', () => {
    const t = timer({}, 99)
    t.write('LPTIM1_CMP', 5)
    ticks(t, 2)
    expect(t.read('LPTIM1_ISR.CMPOK')).toBe(0)
    ticks(t, 1)
    expect(t.read('LPTIM1_ISR.CMPOK')).toBe(1)
    t.set('RCC_CCIPR', { LPTIM1SEL: 1 })
    t.write('LPTIM1_ARR', 50)
    t.run(1)
    expect(t.read('LPTIM1_ISR.ARROK')).toBe(0)
    expect(t.chip.timekeeping.lptim1.isr.fields.find(({ name }) => name === 'ARROK')!.stuck!()).toMatch(
      /^LSI.*not running/,
    )
  })

  it('runs round to 0xFFFF when ARR is put below the count', () => {
    const t = timer({}, 99)
    start(t)
    ticks(t, 50)
    t.write('LPTIM1_ARR', 9)
    ticks(t, 0xffff - 50)
    expect(count(t)).toBe(0xffff)
    ticks(t, 14)
    expect(count(t)).toBe(3)
  })

  it('reports writes in the wrong state', () => {
    const t = timer({}, 99)
    t.set('LPTIM1_CFGR', { PRESC: 1 })
    t.write('LPTIM1_CR', 0)
    t.write('LPTIM1_ARR', 7)
    t.write('LPTIM1_CR', 4)
    ticks(t, 20)
    expect([t.read('LPTIM1_ARR'), count(t)]).toEqual([99, 0])
    expect(t.findings().map(({ id }) => id)).toEqual(['lptim-misuse', 'write-ignored', 'write-ignored'])
  })
})

describe('the output', () => {
  it.each([0, 1])('is a PWM, active for ARR - CMP counts, that costs no event (WAVPOL %i)', (WAVPOL) => {
    const t = timer({ PRESC: 1, WAVPOL }, 127, 31)
    start(t)
    expect(s.eventsDuring(t, () => t.run(s.DAY))).toBe(0)
    const edges = probe(t, 'PC1')
    ticks(t, 512)
    expect([inTicks(edges), edges[0].level]).toEqual([[64, 256, 320, 512], !WAVPOL])
  })

  it.each([
    [0, [20, 40, 60, 80, 100, 120, 140]],
    [1, [50, 100, 120, 140]],
  ])('takes new values at once, or with the next period (PRELOAD %i)', (PRELOAD, expected) => {
    const t = timer({ PRELOAD }, 99, 49)
    start(t)
    const edges = probe(t, 'PC1')
    t.write('LPTIM1_CMP', 19)
    t.write('LPTIM1_ARR', 39)
    ticks(t, 145)
    expect(inTicks(edges)).toEqual(expected)
  })

  it.each([
    [0, [10, 30]],
    [1, [10]],
  ])('is one pulse, or set once (WAVE %i)', (WAVE, expected) => {
    const t = timer({ WAVE }, 29, 9)
    start(t, 'SNGSTRT')
    const edges = probe(t, 'PC1')
    ticks(t, 200)
    expect([inTicks(edges), count(t)]).toEqual([expected, 0])
  })

  it('follows a change of the kernel clock in mid-period', () => {
    const t = timer({}, 99, 49)
    t.set('RCC_CR', { HSION: 1 })
    start(t)
    ticks(t, 60)
    const edges = probe(t, 'PC1')
    t.set('RCC_CCIPR', { LPTIM1SEL: 2 })
    t.run(10e-6)
    expect(edges.map(({ at }) => Math.ceil(at * 16e6 - 1e-3))).toEqual([40, 90, 140])
  })

  it('goes on from a snapshot', () => {
    const t = timer({ PRELOAD: 1 }, 99, 49, 1)
    start(t)
    t.write('LPTIM1_ARR', 59)
    ticks(t, 70)
    const other = s.withLse()
    other.world.restore(t.world.save())
    ticks(other, 30 + 55)
    expect([count(other), other.pin('PC1').level]).toEqual([55, true])
  })
})

describe('triggers', () => {
  it('start one shot for each edge, two ticks late, and are ignored meanwhile', () => {
    const t = timer({ TRIGEN: 1 }, 29, 9)
    start(t, 'SNGSTRT')
    const edges = probe(t, 'PC1')
    pulse(t, 'PC3', 10, 4)
    expect([inTicks(edges), t.read('LPTIM1_ISR.EXTTRIG')]).toEqual([[12, 32, 52, 72], 1])
  })

  it('must outlast the filter', () => {
    const t = timer({ TRIGEN: 1, TRGFLT: 2 }, 999)
    start(t)
    pulse(t, 'PC3', 3, 5)
    expect(count(t)).toBe(0)
    pulse(t, 'PC3', 10)
    expect(count(t)).toBe(20 - 4 - 2)
  })

  it('restart the count with TIMOUT, so that only silence reaches CMP', () => {
    const t = timer({ TRIGEN: 1, TIMOUT: 1 }, 0xffff, 50)
    start(t)
    pulse(t, 'PC3', 20, 10)
    expect(t.read('LPTIM1_ISR.CMPM')).toBe(0)
    ticks(t, 12)
    expect(t.read('LPTIM1_ISR.CMPM')).toBe(1)
  })

  it('come from an RTC alarm', () => {
    const t = timer({ TRIGEN: 1, TRIGSEL: 2 }, 0xffff, 0, 0, s.withRtc())
    start(t)
    s.setCalendar(t, s.utc('2024-01-01T00:00:00'))
    t.write('RTC_ALRMBR', 0x8080_8002)
    t.set('RTC_CR', { ALRBE: 1 })
    ticks(t, 2 * LSE + 102)
    expect(count(t)).toBe(100)
  })

  it('come from a masked tamper input, which leaves no flag and erases nothing', () => {
    const t = timer({ TRIGEN: 1, TRIGSEL: 4 }, 0xffff, 0, 0, s.withRtc())
    start(t)
    t.write('RTC_BKP0R', 9)
    t.drive('PA0', 0)
    t.set('RTC_TAMPCR', { TAMP2E: 1, TAMP2MF: 1 })
    pulse(t, 'PA0', 6)
    expect([count(t), t.read('RTC_ISR.TAMP2F'), t.read('RTC_BKP0R')]).toEqual([10, 0, 9])
  })
})

describe('external inputs', () => {
  it.each([
    [0, 7],
    [1, 7],
    [2, 14],
  ])('are counted on the edges that CKPOL %i selects', (CKPOL, expected) => {
    const t = timer({ COUNTMODE: 1, CKPOL }, 999)
    start(t)
    pulse(t, 'PC0', 2, 7)
    expect(count(t)).toBe(expected)
  })

  it('are filtered', () => {
    const t = timer({ COUNTMODE: 1, CKFLT: 3 }, 999)
    start(t)
    pulse(t, 'PC0', 7, 3)
    pulse(t, 'PC0', 8, 2)
    expect(count(t)).toBe(2)
  })

  it('clock the timer with CKSEL, which loses the first five edges', () => {
    const t = timer({ CKSEL: 1 }, 9, 4)
    start(t)
    const edges = probe(t, 'PC1')
    pulse(t, 'PC0', 1, 5 + 23)
    expect([count(t), edges.length]).toEqual([3, 4])
  })

  it('come from a comparator with the option register', () => {
    const t = timer({ COUNTMODE: 1 }, 999)
    t.write('LPTIM1_OR', 1)
    start(t)
    pulse(t, 'PC0', 2, 3)
    t.chip.timekeeping.comparatorInputs[0].set(true)
    ticks(t, 2)
    expect(count(t)).toBe(1)
  })

  it.each([
    [0, 2],
    [1, 2],
    [2, 4],
  ])('make an encoder, which with CKPOL %i counts %i a cycle', (CKPOL, perCycle) => {
    const t = timer({ ENC: 1, CKPOL }, 99)
    start(t)
    const turn = (first: string, second: string, cycles: number) => {
      for (let i = 0; i < 4 * cycles; i++) {
        t.drive(i % 2 ? second : first, i % 4 < 2 ? 1 : 0)
        ticks(t, 4)
      }
      return [count(t), t.read('LPTIM1_ISR.DOWN'), t.read('LPTIM1_ISR.UP')]
    }
    expect(turn('PC0', 'PC2', 3)).toEqual([3 * perCycle, 0, 0])
    expect(turn('PC2', 'PC0', 5)).toEqual([100 - 2 * perCycle, 1, 0])
    expect(turn('PC0', 'PC2', 3)).toEqual([perCycle, 1, 1])
  })
})

it.each([
  ['LPTIM1', 'stop2', true],
  ['LPTIM2', 'stop1', true],
  ['LPTIM2', 'stop2', false],
] as const)('%s ends %s: %s', (name, mode, wakes) => {
  const t = s.withLse()
  t.set('RCC_CCIPR', { [`${name}SEL`]: 3 })
  t.enable(name)
  t.write(`${name}_IER`, 2)
  t.write(`${name}_CR`, 1)
  t.write(`${name}_ARR`, LSE)
  t.write(`${name}_CR`, 5)
  t.enableIrq(name)
  t.sleep(mode)
  t.run(0.99)
  expect(t.chip.mode).toBe(mode)
  t.run(0.02)
  expect(t.chip.mode !== mode).toBe(wakes)
})

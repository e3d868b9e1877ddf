import { describe, expect, test } from 'vitest'
import { chipIn, measureAmps, measureWakeUp } from './conditions'
import { CURRENTS, measureRow, WAKE_UPS } from './datasheet'
import { expectWithin } from './support'

describe("firmware in the datasheet's conditions", () => {
  test.each(CURRENTS)('$title draws what $table says', (row) => {
    const measured = measureRow(row)
    for (const [i, [volts, celsius, microamps]] of row.figures.entries()) {
      expectWithin(measured[i], microamps, 0.05, `At ${volts} V and ${celsius} °C,`)
    }
  })

  test.each(WAKE_UPS)('wakes from %s in time', (_, conditions, micros) => {
    expectWithin(measureWakeUp(chipIn({ ...conditions, wakeable: true })), micros, 0.1)
  })

  test('counts an oscillator that a row includes only once', () => {
    const microamps = (conditions) => {
      const t = chipIn(conditions)
      t.context.supply.set({ vdd: 3 })
      return measureAmps(t) * 1e6
    }
    expect(microamps({ mode: 'run', mhz: 80 })).toBeCloseTo(10200, 0)
    expect(microamps({ mode: 'sleep', mhz: 2, lowPower: true })).toBeCloseTo(96, 3)
    // The Run rows have an outside clock, so the MSI's 155 µA comes on top.
    expect(microamps({ mode: 'run', mhz: 48, clock: 'MSI' })).toBeCloseTo(6280 + 155, 3)
  })

  test.each([
    ['stop2', { range: 2 }, 2.24, 10.6],
    ['stop1', { mhz: 16, clock: 'HSI16' }, 1.62, 6.3],
    ['shutdown', {}, 0.6, 256],
  ])('takes the charge of its table to wake from %s', (mode, more, milliamps, micros) => {
    const t = chipIn({ mode, wakeable: true, ...more })
    t.context.supply.set({ vdd: 3 })
    measureWakeUp(t)
    expectWithin(t.chip.current.totals().overhead.waking, milliamps * micros * 1e-9, 0.001)
  })

  test('draws from VBAT alone while VDD is away', () => {
    const t = chipIn({ mode: 'stop2', rtc: 'LSE crystal' })
    const before = t.chip.current.coulombs
    t.context.supply.set({ vdd: 0, vbat: 3 })
    t.run(100)
    const { coulombs, vbatCoulombs, modes } = t.chip.current.totals()
    expect([t.chip.current.amps, coulombs]).toEqual([0, expect.closeTo(before, 15)])
    expectWithin(vbatCoulombs, 494e-9 * 100, 0.001)
    expectWithin(modes.vbat.averageAmps, 494e-9, 0.001)
  })
})

describe('between and beyond the published points', () => {
  const microampsAt = (t, vdd, temperature) => {
    t.context.supply.set({ vdd, temperature })
    return t.chip.current.amps * 1e6
  }

  test('leakage grows exponentially', () => {
    // Stop 1 is nearly all leakage, so half way it is at the geometric mean, well below the straight line.
    expectWithin(microampsAt(chipIn({ mode: 'stop1' }), 3, 70), Math.sqrt(24.9 * 93.3), 0.01)
  })

  test('a frequency between two rows lies on the line between them', () => {
    expectWithin(microampsAt(chipIn({ mode: 'run', mhz: 40 }), 3, 25), (4240 + 6280) / 2, 0.001)
  })

  test.each([
    { mode: 'run', mhz: 4 },
    { mode: 'sleep', mhz: 0.1, lowPower: true, flashDown: true },
    { mode: 'stop1' },
    { mode: 'standby', rtc: 'LSI', sram2: true },
    { mode: 'shutdown', rtc: 'LSE crystal' },
  ])('%o has only positive shares, and rises with heat, over the whole range of the chip', (conditions) => {
    const t = chipIn(conditions)
    for (const vdd of [1.71, 2.7, 3.6]) {
      let colder = 0
      for (let temperature = -40; temperature <= 125; temperature += 5) {
        const microamps = microampsAt(t, vdd, temperature)
        expect(microamps).toBeGreaterThan(colder)
        expect(t.chip.current.draw.shares.filter(({ amps }) => !(amps > 0))).toEqual([])
        colder = microamps
      }
    }
  })

  test('the cold is unpublished, so a range reaches up to the figure for 25 °C', () => {
    const t = chipIn({ mode: 'stop2' })
    const cold = microampsAt(t, 3, -20)
    const [{ name, highAmps }] = t.chip.current.draw.unknowns
    expect([name, cold + highAmps * 1e6]).toEqual(['Leakage below 25 °C', expect.closeTo(1.18)])
  })
})

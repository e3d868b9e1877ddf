import { expect, test } from 'vitest'
import { channelOn } from '../../preload/instruments/scope'
import { fitted, timeBaseFor } from '../../renderer/instruments/scope/autoset'
import { heightOf, spanFor, TIME_SCALES } from '../../renderer/instruments/scope/scale'
import { ticksOf } from '../../renderer/time/ticks'

function surveyed(...signals) {
  return signals.map(([min, max, period, regular = true], index) => ({
    index,
    channel: channelOn({ source: `PA${index}` }),
    measured: { min, max, cycle: period ? { period, regular } : null },
  }))
}

test('autoset gives each signal its own band, and fills a good part of it', () => {
  const channels = fitted(surveyed([0, 3.3], [1.64, 1.66], [0.65, 2.65]))
  for (const [place, { channel, measured }] of channels.entries()) {
    const [bottom, top] = [measured.min, measured.max].map((volts) => 3 * heightOf(channel, volts) - (2 - place))
    expect(bottom).toBeGreaterThan(0)
    expect(top).toBeLessThan(1)
    expect(top - bottom).toBeGreaterThan(0.35)
  }
})

test('autoset triggers in the middle of the slowest regular signal, and shows two periods of it', () => {
  const signals = surveyed([0, 3.3, 1e-5], [0, 3.3, 0.5, false], [1, 2, 1.000_001e-3], [3.3, 3.3])
  expect(timeBaseFor(signals)).toEqual({ index: 2, level: 1.5, perDivision: 200e-6 })
  expect(timeBaseFor(signals.slice(3))).toBeNull()
})

test.each([300, 800, 801, 1440, 3300])('the time per division is that of the ruler, %i pixels wide', (width) => {
  for (const step of TIME_SCALES) expect(ticksOf(0, spanFor(step, width), width).step / step).toBeCloseTo(1, 9)
})

test('the ruler counts from a trigger in view', () => {
  const { marks } = ticksOf(12.344_678 - 0.0002, 0.0005, 401, 12.344_678)
  expect(marks.map(({ label }) => label)).toEqual(['−200 µs', '−100 µs', 'Trigger', '+100 µs', '+200 µs', '+300 µs'])
})

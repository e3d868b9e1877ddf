import fc from 'fast-check'
import { expect, test } from 'vitest'
import { pulseOf } from '../../renderer/instruments/logic/pulse'
import { ticksOf } from '../../renderer/time/ticks'
import { formatDuration, formatMoment, formatSi } from '../../renderer/ui/units'

test.each([
  [1.67e-6, 'A', '1.67 µA'],
  [0.0009996, 'A', '1 mA'],
  [-30e-9, 'A', '-30 nA'],
  [80e6, 'Hz', '80 MHz'],
  [0, 'V', '0 V'],
])('%d %s reads %s', (value, unit, text) => expect(formatSi(value, unit)).toBe(text))

test.each([
  [1 / 115200, '8.681 µs'],
  [90, '90 s'],
  [150, '2.5 min'],
  [3 * 86400, '3 d'],
])('a duration of %d s reads %s', (seconds, text) => expect(formatDuration(seconds)).toBe(text))

test.each([
  [1.25, 1e-3, '1.250 s'],
  [0.0125, 1e-6, '12.500 ms'],
  [1.000000125, 1e-9, '1.000\u202f000\u202f125 s'],
  [59.9996, 1e-3, '1:00.000'],
  [725.5, 0.1, '12:05.5'],
  [3605, 1, '1:00:05'],
  [3 * 86400 + 4 * 3600, 60, '3 d 04:00:00'],
])('the moment %d to within %d reads %s', (seconds, within, text) => expect(formatMoment(seconds, within)).toBe(text))

test('from nanoseconds to days, a ruler has a few distinct, short labels inside its view', () => {
  const power = (min, max) => fc.double({ min, max, noNaN: true }).map((exponent) => 10 ** exponent)
  fc.assert(
    fc.property(power(-9, 4), power(-8, 6), (from, span) => {
      const { marks, step } = ticksOf(from, span, 800)
      const labels = marks.map(({ label }) => label)
      expect(new Set(labels).size).toBe(marks.length)
      expect(marks.length).toBeGreaterThanOrEqual(3)
      expect(marks.length).toBeLessThanOrEqual(11)
      expect(Math.max(...labels.map(({ length }) => length))).toBeLessThanOrEqual(13)
      expect(marks[0].at).toBeGreaterThanOrEqual(from - step / 100)
      expect(marks.at(-1).at).toBeLessThanOrEqual(from + span + step / 100)
    }),
    { seed: 1, numRuns: 1000 },
  )
})

test('a pulse has a period and a duty only between driven levels', () => {
  const edges = (...pairs) => pairs.map(([at, level]) => ({ at, level }))
  const low = { level: '0', from: 1, to: 4, cycle: { period: 4, duty: 0.25 } }
  expect(pulseOf({ before: edges([1, '0']), after: edges([4, '1'], [5, '0']) })).toEqual(low)
  expect(pulseOf({ before: edges([0, '1'], [1, '0']), after: edges([4, '1']) })).toEqual(low)
  expect(pulseOf({ before: edges([1, '0']), after: edges([4, 'z'], [5, '0']) })).toEqual({ ...low, cycle: null })
  expect(pulseOf({ before: edges([1, '0']), after: [] })).toBeNull()
})

import { describe, expect, it } from 'vitest'
import { settling } from '../../main/emulator/kernel/analog/shape'
import { toGround, toShape, toVdd } from '../../main/emulator/kernel/drive'
import { fromSeconds, START, US } from '../../main/emulator/kernel/time'
import { CsvWriter } from '../../main/instruments/csv'
import { edgesNear, lane, visitPixels } from '../../main/instruments/logic'
import { VcdWriter } from '../../main/instruments/vcd'
import { drain } from '../instruments/rig'
import { bench } from './rig'

function pixels(capture, name, view) {
  const all = []
  visitPixels(capture.trace(name), view, capture.now, ({ min, max }) => all.push([min, max]))
  return all
}

/** A converter's output at 100 kS/s. */
function staircase(t, count, voltsOf) {
  for (let i = 0; i < count; i++) {
    t.to(i * 1e-5)
    t.driveA.set(toShape(settling(t.scheduler.instant, t.a.volts, voltsOf(i), 0.5 * US)))
  }
}

const rows = (text) =>
  text
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.split(',').map(Number))

describe('the capture of analog nets', () => {
  it('holds an hour of a sine in a few entries, and gives any moment and range of it', () => {
    const { capture, play, to } = bench()
    play('sine:50Hz,1V..3V')
    to(3600)
    expect(capture.trace('A').entries.length).toBeLessThan(6)
    expect(capture.trace('A').valueAt(fromSeconds(2500.0025))).toBeCloseTo(2 + Math.SQRT1_2, 6)
    expect(pixels(capture, 'A', { from: 0, to: 3600, pixels: 2 }).flat()).toEqual(
      [1, 3, 1, 3].map((v) => expect.closeTo(v)),
    )
    const quarters = pixels(capture, 'A', { from: 999.99, to: 1000.01, pixels: 4 }).flat()
    expect(quarters).toEqual([1, 2, 1, 2, 2, 3, 2, 3].map((volts) => expect.closeTo(volts, 6)))
  })

  it('keeps a glitch of one sample visible, in a staircase and in a file', () => {
    const steps = bench()
    const voltsOf = (i) => (i === 61_234 ? 3 : 1 + (i % 2) / 100)
    staircase(steps, 100_000, voltsOf)
    expect(steps.capture.trace('A').entries.bytes / 100_000).toBeLessThan(24)
    const file = bench()
    file.play('a.csv,100kHz', Array.from({ length: 100_000 }, (_, i) => voltsOf(i)).join('\n'))
    file.to(1)
    for (const { capture } of [steps, file]) {
      const view = { from: 0, to: 1, pixels: 10 }
      expect(pixels(capture, 'A', view).map(([, max]) => max)).toEqual(
        Array.from({ length: 10 }, (_, i) => expect.closeTo(i === 6 ? 3 : 1.01, 5)),
      )
      expect(lane(capture.trace('A'), view, capture.now)).toMatch(/^(.)\1{5}3\1{3}$/)
    }
  })

  it('bounds each pixel of a filtered PWM as closely as sampling the live net does', () => {
    const t = bench()
    t.filter(975, 100e-9)
    const live = Array.from({ length: 7 }, () => [Infinity, -Infinity])
    for (let tick = 0; tick < 14_000; tick++) {
      t.to(tick * 1e-7)
      if (tick % 100 === 0 && tick < 7000)
        t.driveA.play(t.pwm(10e6, 1 + (((tick * 0.37) % 99) | 0), 100), toGround(25), toVdd(25))
      for (const pixel of [live[Math.floor(tick / 2000)], live[Math.floor((tick - 1) / 2000)] ?? []]) {
        pixel[0] = Math.min(pixel[0], t.b.volts)
        pixel[1] = Math.max(pixel[1], t.b.volts)
      }
    }
    const recorded = pixels(t.capture, 'B', { from: 0, to: 1.4e-3, pixels: 7 })
    expect(recorded.flat()).toEqual(live.flat().map((volts) => expect.closeTo(volts, 3)))
  })

  it('shows the edges that an input heard, in the lanes and in the VCD', () => {
    const { a, capture, play, to, edgesOf } = bench()
    play('noise:200mVrms,offset=1.55V,rate=10kHz')
    const heard = edgesOf(a)
    to(0.01)
    expect(heard.length).toBeGreaterThan(10)
    const { after } = edgesNear(capture.trace('A'), START, 100, capture.now)
    expect(after.map(({ at, level }) => [at, level === '1'])).toEqual(heard)
    const lines = heard
      .filter(([at]) => at < 0.01)
      .map(([at, level]) => `#${Math.round(at * 1e9)}\n${Number(level)}a\n`)
    expect(drain(new VcdWriter([capture.trace('A')], START), capture.now)).toBe(lines.join(''))
  })

  it('stays under its cap', () => {
    const t = bench(2 ** 22)
    t.filter(1000, 1e-8)
    staircase(t, 20_000, (i) => i % 3)
    expect(t.capture.bytes).toBeGreaterThan(2 ** 22)
    t.capture.trim()
    expect(t.capture.bytes).toBeLessThan(2 ** 22)
    expect(t.capture.trace('B').valueAt(t.capture.now)).toBeCloseTo(t.b.volts, 6)
  })
})

describe('the CSV of analog nets', () => {
  it('has 50 rows a period, or one each step, however the run is cut into pieces', () => {
    for (const [step, count] of [
      ['auto', 100],
      [125 * US, 16],
    ]) {
      const { capture, play, to } = bench()
      play('sine:1kHz,1V..3V')
      const writer = new CsvWriter([capture.trace('A')], step)
      const text = [0.000333, 0.001, 0.002].map((seconds) => to(seconds) && drain(writer, capture.now)).join('')
      const expected = Array.from({ length: count }, (_, i) => [
        (i * 2e-3) / count,
        2 + Math.sin((4 * Math.PI * i) / count),
      ])
      // A row that would repeat the one before is left out, as on each side of a peak.
      const distinct = expected.filter(([, volts], i) => i === 0 || Math.abs(volts - expected[i - 1][1]) > 1e-9)
      expect(rows(text).flat()).toEqual(distinct.flat().map((value) => expect.closeTo(value, 4)))
    }
  })

  it('ends once a filter has settled', () => {
    const { capture, play, filter, to } = bench()
    filter(1000, 1e-6)
    play('3V')
    to(3600)
    const all = rows(drain(new CsvWriter([capture.trace('B')]), capture.now))
    expect(all[10]).toEqual([expect.closeTo(1e-3, 6), expect.closeTo(3 * (1 - Math.exp(-1)), 4)])
    expect(all.length).toBeLessThan(160)
    expect(all.at(-1)[1]).toBe(3)
  })

  it('reads back as a source, floating stretches too', () => {
    const first = bench()
    first.to(0.000_123_456_789)
    first.play('triangle:3kHz')
    first.to(0.001)
    first.drive.set('z')
    first.to(0.002)
    first.drive.set(1)
    first.to(0.003)
    const write = ({ capture }) => drain(new CsvWriter([capture.trace('B'), capture.trace('A')]), capture.now)
    const second = bench()
    second.play('a.csv', write(first))
    second.to(0.003)
    expect(rows(write(first)).length).toBeGreaterThan(100)
    expect(write(second)).toBe(write(first))
  })
})

import { describe, expect, test } from 'vitest'
import { settling, sine } from '../../main/emulator/kernel/analog/shape'
import { MS, NS, periodOf, picosBetween, SECOND, START, toSeconds, US } from '../../main/emulator/kernel/time'
import { CsvWriter } from '../../main/instruments/csv'
import { firstCrossing, lastCrossing, triggerThreshold } from '../../main/instruments/scope/crossings'
import { Duty } from '../../main/instruments/scope/duty'
import { Integral } from '../../main/instruments/scope/integral'
import { measure } from '../../main/instruments/scope/measure'
import { SampleRecord } from '../../main/instruments/scope/samples'
import { spectrumOf } from '../../main/instruments/scope/spectrum'
import { movingTraces, survey } from '../../main/instruments/scope/survey'
import { dotsOf, envelopeOf, pairsOf } from '../../main/instruments/scope/view'
import { WINDOW_NAMES } from '../../preload/instruments/scope'
import { drain, rig } from './rig'

const VDD = 3.3
const SINE = sine({ hertz: 1234, amplitude: 1, offset: 1.65 })

/** High for `high` of every `period` ticks of 80 MHz. */
function pwm(high, period) {
  return { unit: periodOf(80e6), level: true, edges: [high, period], period }
}

function recorded(picos, drive, options?) {
  const t = rig(['PA0', 'PA1'], options)
  drive(t)
  t.runTo(picos)
  return { ...t, trace: t.capture.trace('PA0') }
}

/** Sets PA0 to `valueOf(i)` every `step` picoseconds. */
function stepped(count, step, valueOf) {
  return recorded(count * step, (t) => {
    for (let i = 0; i < count; i++) {
      t.runTo(i * step)
      t.set('PA0', valueOf(i))
    }
  })
}

/** A 100 Hz triangle from 0.5 to 2.5 V, with up to 0.1 V of noise that is new each microsecond. */
function noisyTriangle() {
  let seed = 1
  const noise = () => ((seed = (seed * 48_271) % 0x7fff_ffff) / 0x7fff_ffff - 0.5) * 0.2
  return stepped(40_000, US, (i) => 2.5 - Math.abs((i % 10_000) - 5000) / 2500 + noise())
}

describe('measurements', () => {
  test.each([0, 86_400])('of a sine over a broken number of periods, %i s into a run', (startSeconds) => {
    const { trace, at } = recorded(4 * MS, (t) => t.follow('PA0', SINE), { startSeconds })
    const { min, max, mean, rms, cycle, estimated } = measure(trace, at(100 * US), at(3 * MS))
    expect([min, max, mean, rms]).toEqual(
      [0.65, 2.65, 1.65, Math.sqrt(1.65 ** 2 + 0.5)].map((v) => expect.closeTo(v, 5)),
    )
    expect(1 / cycle.period).toBeCloseTo(1234, 3)
    expect(cycle.duty).toBeCloseTo(0.5, 5)
    expect(estimated).toBe(false)
  })

  test.each([
    [160, 800],
    [1, 2],
    [1, 65_536],
  ])('of a PWM that is high for %i of %i ticks', (high, period) => {
    const { trace, at } = recorded(SECOND / 2, (t) => t.play('PA0', pwm(high, period)))
    const { mean, rms, cycle } = measure(trace, at(333 * NS), at(SECOND / 2))
    expect(cycle.period * 80e6).toBeCloseTo(period, 6)
    expect(cycle.duty).toBeCloseTo(high / period, 9)
    expect(mean).toBeCloseTo((VDD * high) / period, 5)
    expect(rms).toBeCloseTo(VDD * Math.sqrt(high / period), 5)
  })

  test('of an RC step follow the exponential', () => {
    const { trace, at } = recorded(MS, (t) => t.follow('PA0', settling(START, 0, 2, MS)))
    const { mean, rms, max, cycle } = measure(trace, at(0), at(MS))
    expect(max).toBeCloseTo(2 * (1 - 1 / Math.E), 5)
    expect(mean).toBeCloseTo(2 / Math.E, 5)
    expect(rms).toBeCloseTo(2 * Math.sqrt(2 / Math.E - 0.5 - 0.5 / Math.E ** 2), 5)
    expect(cycle).toBeNull()
  })

  test('are not fooled by noise on slow edges, and say when they are estimates', () => {
    const { trace, at } = noisyTriangle()
    const { cycle, mean, estimated } = measure(trace, at(0), at(40 * MS))
    expect(Math.abs(1 / cycle.period - 100)).toBeLessThan(1)
    expect(cycle.duty).toBeCloseTo(0.5, 1)
    expect(mean).toBeCloseTo(1.5, 1)
    expect(estimated).toBe(true)
  })

  test('do not lock on to a signal whose period divides the samples', () => {
    const { trace, at } = stepped(40_960, US, (i) => (i % 10 < 3 ? 1 : 0))
    expect(new Integral(trace, at(0), at(40_960 * US), 4096).mean).toBeCloseTo(0.3, 2)
  })

  test('mark periods that differ, and leave out the time in which a pin floats', () => {
    const { trace, at } = stepped(12, MS, (i) => '01010001z0z1'[i])
    const { cycle, mean } = measure(trace, at(0), at(12 * MS))
    expect(cycle.regular).toBe(false)
    expect(mean).toBeCloseTo(0.4 * VDD, 5)
    expect(measure(trace, at(8 * MS), at(9 * MS))).toBeNull()
  })
})

describe('the trigger', () => {
  const threshold = (trace, slope, level, hysteresis) =>
    triggerThreshold(slope, level, hysteresis, trace.summarise(START, { seconds: 1, picos: 0 }))

  test.each([
    ['rising', 1 / 12],
    ['falling', 5 / 12],
  ])('finds where a sine is %s through half its peak', (slope, phase) => {
    const { trace, at } = recorded(SECOND / 2, (t) => t.follow('PA0', SINE))
    const edge = threshold(trace, slope, 2.15, 0.2)
    expect(toSeconds(firstCrossing(trace, edge, at(0), at(SECOND / 2))) * 1234).toBeCloseTo(phase, 6)
    expect(toSeconds(lastCrossing(trace, edge, at(0), at(SECOND / 2))) * 1234).toBeCloseTo(616 + phase, 6)
  })

  test('finds one nanosecond in an hour, with the level close to the ground', () => {
    const { trace, at } = recorded(3600 * SECOND, (t) => {
      t.set('PA0', '0')
      t.runTo(1000 * SECOND + 7)
      t.set('PA0', '1')
      t.runTo(1000 * SECOND + 7 + NS)
      t.set('PA0', '0')
    })
    const [from, to] = [at(0), at(3600 * SECOND)]
    for (const search of [firstCrossing, lastCrossing]) {
      expect(search(trace, threshold(trace, 'rising', 0.1, 0.4), from, to)).toEqual(at(1000 * SECOND + 7))
      expect(search(trace, threshold(trace, 'rising', 3.4, 0.4), from, to)).toBeNull()
    }
  })

  test('is still exact after a month', () => {
    const { trace, at } = recorded(
      MS,
      (t) => {
        t.runTo(12_345)
        t.set('PA0', '0')
        t.runTo(23_457)
        t.set('PA0', '1')
      },
      { startSeconds: 30 * 86_400 },
    )
    const edge = { slope: 'rising', level: 1, arm: 0.5 } as const
    const later = { seconds: 90 * 86_400, picos: 1 }
    for (const search of [firstCrossing, lastCrossing]) expect(search(trace, edge, START, later)).toEqual(at(23_457))
  })

  test('keeps to the slope asked for through noise, which it would not without hysteresis', () => {
    const { trace, at } = noisyTriangle()
    const found = (hysteresis) => lastCrossing(trace, threshold(trace, 'rising', 1.5, hysteresis), at(0), at(40 * MS))
    expect(Math.abs(picosBetween(at(32.5 * MS), found(0.25)))).toBeLessThan(250 * US)
    expect(picosBetween(at(37 * MS), found(0))).toBeGreaterThan(0)
  })
})

describe('the spectrum', () => {
  test.each(WINDOW_NAMES)('names a tone between two bins through the %s window', (window) => {
    const { trace, at } = recorded(100 * MS, (t) => t.follow('PA0', SINE))
    const { peak, binHertz } = spectrumOf(trace, at(0), at(100 * MS), window)
    const [hertz, decibels] = window === 'Rectangular' ? [2, 0.7] : [0.05, 0.02]
    expect(binHertz).toBe(10)
    expect(Math.abs(peak.hertz - 1234)).toBeLessThan(hertz)
    expect(Math.abs(peak.decibels - 20 * Math.log10(Math.SQRT1_2))).toBeLessThan(decibels)
  })

  test('of a square wave has the odd harmonics of its Fourier series', () => {
    const { trace, at } = recorded(100 * MS, (t) => t.play('PA0', pwm(40_000, 80_000)))
    const { decibels } = spectrumOf(trace, at(0), at(100 * MS), 'Hann')
    for (const n of [1, 3, 5, 7, 9]) {
      expect(decibels[100 * n]).toBeCloseTo(20 * Math.log10((Math.SQRT2 * VDD) / (Math.PI * n)), 1)
      expect(decibels[100 * n + 100]).toBeLessThan(-80)
    }
  })

  test('has no peak for a steady pin, and is nothing for one that floats', () => {
    const { trace, at, capture } = recorded(MS, (t) => t.set('PA0', 1.2))
    expect(spectrumOf(trace, at(0), at(MS), 'Hann').peak).toBeNull()
    expect(spectrumOf(capture.trace('PA1'), at(0), at(MS), 'Hann')).toBeNull()
  })
})

describe('the duty', () => {
  const dutyOf = ({ trace, capture }) => new Duty(trace, capture.add('duty'))

  test('follows each period, however the work is cut up, and stands at 0 when the pulses end', () => {
    const t = rig()
    const trace = t.capture.trace('PA0')
    const duty = dutyOf({ trace, capture: t.capture })
    for (let period = 0; period < 990; period++) {
      t.runTo(period * 100 * US)
      t.set('PA0', '1')
      t.runTo((period * 100 + 1 + (period % 99)) * US)
      if (period % 400 === 0) duty.catchUp(t.capture.now, () => false)
      t.set('PA0', '0')
    }
    t.runTo(SECOND)
    duty.catchUp(t.capture.now, () => true)
    const periods = Array.from({ length: 989 }, (_, period) => period)
    const values = periods.map((period) => duty.trace.valueAt(t.at((period * 100 + 50) * US)))
    expect(values).toEqual(periods.map((period) => 1 + (period % 99)))
    expect(duty.trace.valueAt(t.capture.now)).toBe(0)
  })

  test('steps over a steady PWM in a few steps', () => {
    const t = recorded(SECOND / 2, ({ play, runTo }) => {
      play('PA0', pwm(1, 4))
      runTo(SECOND / 4)
      play('PA0', pwm(3, 4))
    })
    const duty = dutyOf(t)
    let steps = 0
    duty.catchUp(t.capture.now, () => ++steps < 20)
    expect(duty.position).toEqual(t.capture.now)
    expect(duty.trace.summarise(t.at(0), t.at(SECOND / 4))).toMatchObject({ min: 25, max: 25 })
    expect(duty.trace.summarise(t.at(SECOND / 4), t.capture.now)).toMatchObject({ min: 75, max: 75 })
  })
})

describe('the screen', () => {
  test.each([1e-4, 0.05, 1000])('keeps a glitch of one sample in a view of %f s', (span) => {
    const { trace, capture } = stepped(50_000, US, (i) => (i === 33_333 ? 3 : i % 2))
    const from = Math.max(0, 0.033_333_5 - span / 2)
    const { max } = envelopeOf(trace, { from, to: from + span, pixels: 101 }, capture.now)
    expect(max.indexOf(3)).toBeCloseTo(((0.033_333 - from) / span) * 101 - 0.5, 0)
  })

  test('has a dot for each sample, and the extremes where they crowd, all under the cap', () => {
    const t = rig(['PA0'], { capBytes: 200_000 })
    const samples = new SampleRecord(t.capture, t.scheduler)
    for (let i = 0; i < 50_000; i++) {
      t.runTo(i * US)
      samples.note({ input: 'PA0', volts: 1, codeVolts: i === 49_000 ? 3 : 1 })
    }
    samples.note({ input: 'VREFINT', volts: 1.25, codeVolts: 1.24 })
    t.capture.trim()
    const codes = samples.codes.get('PA0')
    expect(t.capture.bytes).toBeLessThan(200_000)
    expect(dotsOf(codes, { from: 0.048_999, to: 0.049_002, pixels: 300 })).toEqual([
      [0, 1],
      [100, 3],
      [200, 1],
    ])
    const crowded = dotsOf(codes, { from: 0.045, to: 0.05, pixels: 100 })
    expect(crowded.length).toBeLessThanOrEqual(50)
    expect(crowded.filter(([, volts]) => volts === 3)).toEqual([[82, 3]])
    expect(t.capture.trace('VREFINT').valueAt(t.capture.now)).toBe(1.25)
  })

  test('draws a circle from a sine and a cosine', () => {
    const { trace, capture, at } = recorded(SECOND / 2, (t) => {
      t.follow('PA0', SINE)
      t.follow('PA1', { ...SINE, phase: 0.25 })
    })
    const pairs = pairsOf(trace, capture.trace('PA1'), at(0), capture.now)
    for (const [x, y] of pairs) expect(Math.hypot(x - 1.65, y - 1.65)).toBeCloseTo(1, 4)
    const degrees = new Set(pairs.map(([x, y]) => Math.floor((Math.atan2(x - 1.65, y - 1.65) * 18) / Math.PI)))
    expect(degrees.size).toBe(36)
  })
})

test('autoset finds what moves, analog first, and looks back until it sees a period', () => {
  const t = rig(['PA0', 'PA1', 'PA2'])
  t.set('PA0', '1')
  t.play('PA1', pwm(40e6, 80e6))
  t.follow('PA2', SINE)
  t.runTo(5.2 * SECOND)
  expect(movingTraces(t.capture, VDD).map(({ name }) => name)).toEqual(['PA2', 'PA1'])
  expect(survey(t.capture.trace('PA1'), t.capture.now).cycle.period).toBe(1)
})

test('a CSV that starts in the middle of a curve has every value in its first row', () => {
  const { trace, capture, at } = recorded(MS, (t) => {
    t.follow('PA0', SINE)
    t.set('PA1', '1')
  })
  const [, first] = drain(new CsvWriter([trace, capture.trace('PA1')], 'auto', at(123 * US)), at(MS)).split('\n')
  const volts = 1.65 + Math.sin(2 * Math.PI * 1234 * 123e-6)
  expect(first.split(',').map(Number)).toEqual([123e-6, expect.closeTo(volts, 4), VDD])
})

import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { instant, picosBetween, SECOND } from '../../main/emulator/kernel/time'
import { visitChanges } from '../../main/instruments/changes'
import { edgesNear, lane } from '../../main/instruments/logic'
import { FLOATING, HIGH, LOW } from '../../preload/names'
import { rig } from './rig'

const STEADY = { 0: [LOW, 0], 1: [HIGH, 3.3], z: [FLOATING, NaN], 0.5: [LOW, 0.5], 2.5: [HIGH, 2.5] }

const wave = fc.record({
  level: fc.boolean(),
  gaps: fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 3 }),
  unit: fc.record({ num: fc.integer({ min: 3, max: 10 }), den: fc.integer({ min: 1, max: 3 }) }),
  periodic: fc.boolean(),
})
const step = fc.record({
  what: fc.oneof(fc.constantFrom('0', '1', 'z', 0.5, 2.5), wave),
  lasts: fc.oneof(fc.integer({ min: 0, max: 3 }), fc.integer({ min: 0, max: 400 })),
})
const script = fc.record({
  steps: fc.array(step, { minLength: 1, maxLength: 150, size: 'max' }),
  // The second start crosses a whole second, and the third an epoch of the scheduler after a year.
  start: fc.constantFrom([0, 0], [0, SECOND - 3000], [31_535_999, SECOND - 3000]),
})

/** Plays a script into a capture, and into the naive model: one [state, volts] for every picosecond. */
function play({ steps, start: [startSeconds, offset] }) {
  const bench = rig(['PA0'], { startSeconds })
  const model = []
  for (const { what, lasts } of steps) {
    bench.runTo(offset + model.length)
    if (typeof what !== 'object') {
      bench.set('PA0', what)
      for (let t = 0; t < lasts; t++) model.push(STEADY[what])
      continue
    }
    let sum = 0
    const edges = [...what.gaps, ...what.gaps].map((gap) => (sum += gap))
    // An epoch restarts a periodic wave on a whole picosecond, so those that cross one have a whole unit.
    const unit = startSeconds > 0 ? { num: what.unit.num, den: 1 } : what.unit
    bench.play('PA0', { level: what.level, edges, unit, period: what.periodic ? sum : 0 })
    for (let t = 0; t < lasts; t++) {
      const units = Math.floor((t * unit.den) / unit.num)
      const flips = edges.filter((edge) => edge <= (what.periodic ? units % sum : units)).length
      model.push(STEADY[Number(what.level !== (flips % 2 === 1))])
    }
  }
  bench.runTo(offset + model.length)
  return { model, trace: bench.capture.trace('PA0'), at: (t) => bench.at(offset + t) }
}

const check = (property) => fc.assert(property, { seed: 476, numRuns: 40 })

describe('a trace agrees with a model of every picosecond', () => {
  it('on the states and the volts of any range', () => {
    check(
      fc.property(script, fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 40, maxLength: 40 }), (s, ranges) => {
        const { model, trace, at } = play(s)
        for (const [i, [a, b]] of ranges.entries()) {
          const from = a % (model.length + 1)
          const to = from + ((i % 2 ? b : b % 8) % (model.length - from + 1))
          const expected = { states: 0, min: Infinity, max: -Infinity }
          for (const [state, volts] of model.slice(from, to)) {
            expected.states |= state
            if (state === FLOATING) continue
            expected.min = Math.min(expected.min, Math.fround(volts))
            expected.max = Math.max(expected.max, Math.fround(volts))
          }
          expect({ ...trace.summarise(at(from), at(to)) }).toEqual(expected)
        }
      }),
    )
  })

  it('on every change, however the walk is cut into pieces', () => {
    check(
      fc.property(script, fc.integer({ min: 1, max: 50 }), (s, most) => {
        const { model, trace, at } = play(s)
        const seen = []
        const end = at(model.length)
        for (let from = at(0); picosBetween(from, end) > 0;) {
          from = visitChanges([trace], from, end, most, (change) => {
            const value = `${change.state} ${change.value.toFixed(3)}`
            if (value !== seen.at(-1)?.[1]) seen.push([picosBetween(at(0), change), value])
          })
        }
        const all = model.map(([state, volts], t) => [t, `${state} ${volts.toFixed(3)}`])
        expect(seen).toEqual(all.filter(([t, value]) => value !== all[t - 1]?.[1]))
      }),
    )
  })

  it('on the edges around a moment', () => {
    check(
      fc.property(script, fc.nat(), (s, pick) => {
        const { model, trace, at } = play({ ...s, start: [0, 0] })
        fc.pre(model.length > 0)
        const moment = pick % model.length
        const edges = model.flatMap(([state], t) =>
          t > 0 && state !== model[t - 1][0] ? [{ at: t / SECOND, level: ' 01 z'[state] }] : [],
        )
        expect(edgesNear(trace, at(moment), 3, at(model.length - 1))).toEqual({
          before: edges.filter((edge) => edge.at <= moment / SECOND).slice(-3),
          after: edges.filter((edge) => edge.at > moment / SECOND).slice(0, 3),
        })
      }),
    )
  })
})

function toggle(bench, name, edges, gap = (i) => 1000 + ((i * 7919) % 1000)) {
  let time = picosBetween(bench.at(0), bench.capture.now)
  for (let i = 0; i < edges; i++) {
    bench.runTo((time += gap(i)))
    bench.set(name, i % 2 ? '0' : '1')
  }
  return time
}

describe('the capture', () => {
  it('shows a glitch of one picosecond in a view of an hour, and nothing in the future', () => {
    const bench = rig()
    bench.set('PA0', '0')
    bench.runTo(1234 * SECOND)
    bench.set('PA0', '1')
    bench.runTo(1234 * SECOND + 1)
    bench.set('PA0', '0')
    bench.runTo(2500 * SECOND)
    const view = { from: -400, to: 3600, pixels: 10 }
    expect(lane(bench.capture.trace('PA0'), view, bench.capture.now)).toBe('0111311100')
  })

  it('finds one stray voltage among many edges, through every level of the pyramid', () => {
    const bench = rig()
    const stray = toggle(bench, 'PA0', 70_001)
    bench.set('PA0', 3.9)
    const end = toggle(bench, 'PA0', 70_000)
    const trace = bench.capture.trace('PA0')
    expect(trace.summarise(bench.at(5000), bench.at(end)).max).toBeCloseTo(3.9)
    expect(trace.summarise(bench.at(5000), bench.at(stray)).max).toBeCloseTo(3.3)
    expect(trace.summarise(bench.at(stray + 2000), bench.at(end)).max).toBeCloseTo(3.3)
  })

  it('takes under 16 bytes an edge, for single edges and for serial frames', () => {
    const bench = rig(['PA0', 'PA2'])
    const start = toggle(bench, 'PA0', 200_000)
    for (let i = 0; i < 30_000; i++) {
      bench.runTo(start + i * 10_000)
      bench.play('PA2', { level: false, unit: { num: 1000, den: 1 }, edges: [1, 2, 7, 8, 9], period: 0 })
    }
    expect(bench.capture.trace('PA0').entries.bytes / 200_000).toBeLessThan(16)
    expect(bench.capture.trace('PA2').entries.bytes / 180_000).toBeLessThan(16)
  })

  it('keeps a day of a 40 MHz clock as a few runs, and still finds its edges', () => {
    const bench = rig()
    bench.play('PA0', { level: false, unit: { num: 12_500, den: 1 }, edges: [1, 2], period: 2 })
    bench.runTo(86_400 * SECOND)
    const trace = bench.capture.trace('PA0')
    expect(trace.entries.length).toBeLessThan(100)
    const { after } = edgesNear(trace, instant(80_000, 1), 2, bench.capture.now)
    expect(after).toEqual([
      { at: 80_000 + 12.5e-9, level: '1' },
      { at: 80_000 + 25e-9, level: '0' },
    ])
  })

  it('drops the oldest edges at its cap, says how far, and keeps a quiet pin whole', () => {
    const bench = rig(['PA0', 'PA1'], { capBytes: 500_000 })
    bench.set('PA1', '1')
    let end = 0
    for (let i = 0; i < 10; i++) {
      end = toggle(bench, 'PA0', 10_000, () => 1000)
      bench.capture.trim()
      expect(bench.capture.bytes).toBeLessThanOrEqual(500_000)
    }
    const { keptFrom, now } = bench.capture
    const busy = bench.capture.trace('PA0')
    expect(busy.summarise(bench.at(0), keptFrom).states).toBe(0)
    let changes = 0
    visitChanges([busy], keptFrom, now, Infinity, () => changes++)
    expect(changes).toBe((end - keptFrom.picos) / 1000)
    expect(changes).toBeGreaterThan(20_000)
    expect(busy.summarise(keptFrom, now).states).toBe(LOW | HIGH)
    expect(bench.capture.trace('PA1').summarise(bench.at(0), bench.at(1)).states).toBe(HIGH)
  })
})

import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { instant, MS, SECOND, toSeconds, US } from '../../main/emulator/kernel/time'
import { World } from '../../main/emulator/kernel/world'
import { drawOf } from '../../main/emulator/power/current/draw'
import { Capture } from '../../main/instruments/capture'
import { CsvWriter } from '../../main/instruments/csv'
import { PowerCsvWriter } from '../../main/instruments/power/csv'
import { PowerRecord } from '../../main/instruments/power/record'
import { outlineOf, stretchesOf, wakeUpsIn } from '../../main/instruments/power/view'
import { awakeUntil, firstWakeUpFrom, lastWakeUpBefore } from '../../main/instruments/power/wake-ups'
import { drain } from './rig'

const share = (name, amps) => ({ name, amps, source: 'T1', kind: 'mode' })
const draw = (mode, amps, board = 0) =>
  drawOf([{ mode, phase: 'steady', shares: [share(mode, amps)], board: [share('LED', board)] }])
const RUN = draw('run', 10e-3)
const STOP = draw('stop2', 1.5e-6)
const DRAWS = [RUN, STOP, draw('run', 4e-3, 2e-3), draw('sleep', 3e-3), draw('shutdown', 30e-9), draw('stop1', 1.5e-6)]

/** A record with no chip. Times are picoseconds after `startSeconds`. */
function rig({ capBytes = undefined, startSeconds = 0 } = {}) {
  const world = new World()
  const capture = new Capture(world.scheduler, capBytes)
  const at = (picos) => instant(startSeconds, picos)
  world.runUntil(at(0))
  const record = new PowerRecord(capture, world.scheduler, STOP, 3)
  return { capture, record, at, runTo: (picos) => world.runUntil(at(picos)) }
}

/** Wakes at the start of each period, and runs for `awake`. */
function pulse({ record, runTo }, count, period, awake) {
  for (let i = 1; i <= count; i++) {
    runTo(i * period)
    record.noteWakeUp('RTC_WKUP')
    record.noteDraw(RUN, 3)
    runTo(i * period + awake)
    record.noteDraw(STOP, 3)
  }
  runTo((count + 1) * period)
}

/** What held from when until when, leaving out what lasted no time. */
function piecesOf(changes, end) {
  return changes
    .map(({ at, draw, volts }, i) => ({ at, draw, volts, until: changes[i + 1]?.at ?? end }))
    .filter(({ at, until }) => until > at)
}

/** The same questions, answered from a plain list. */
function naive(all, wakeUps, from, to) {
  const pieces = []
  all.forEach(({ at, until, draw, volts }, i) => {
    const seconds = (Math.min(to, until) - Math.max(from, at)) / SECOND
    if (seconds > 0) pieces.push({ at, draw, volts, seconds, enters: all[i - 1]?.draw.mode !== draw.mode })
  })
  const sum = (of) => pieces.reduce((total, piece) => total + of(piece), 0)
  return {
    coulombs: sum(({ draw, seconds }) => draw.amps * seconds),
    joules: sum(({ draw, seconds, volts }) => draw.amps * seconds * volts),
    boardCoulombs: sum(({ draw, seconds }) => draw.boardAmps * seconds),
    peak: Math.fround(Math.max(...pieces.map(({ draw }) => draw.amps))),
    least: Math.fround(Math.min(...pieces.map(({ draw }) => draw.amps))),
    modes: [...new Set(pieces.map(({ draw }) => draw.mode))].sort(),
    secondsIn: (mode) => sum(({ draw, seconds }) => (draw.mode === mode ? seconds : 0)),
    entriesTo: (mode) => sum(({ draw, enters, at }) => Number(draw.mode === mode && enters && at >= from)),
    wakeUps: wakeUps.filter(({ at }) => at >= from && at < to).length,
  }
}

function expectNear(value, wanted) {
  expect(Math.abs(value - wanted)).toBeLessThanOrEqual(1e-8 * wanted)
}

const step = fc.record({
  after: fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 50 }), fc.integer({ min: US, max: 20 * MS })),
  draw: fc.constantFrom(...DRAWS),
  volts: fc.constantFrom(3, 3, 3, 1.8),
  wakes: fc.boolean(),
})

describe('the power record', () => {
  it('agrees with a plain list over any range and any pixel', () => {
    const scene = fc.record({
      steps: fc.array(step, { minLength: 1, maxLength: 120, size: 'max' }),
      laps: fc.constantFrom(1, 5, 70),
      picks: fc.array(fc.tuple(fc.nat(), fc.nat(), fc.integer({ min: -1, max: 1 })), { minLength: 5, maxLength: 5 }),
    })
    const property = fc.property(scene, ({ steps, laps, picks }) => {
      const { record, at, runTo } = rig()
      const changes = [{ at: 0, draw: STOP, volts: 3 }]
      for (const { after, draw, volts, wakes } of Array(laps).fill(steps).flat()) {
        changes.push({ draw, volts, wakes, at: changes.at(-1).at + after })
        runTo(changes.at(-1).at)
        record.noteDraw(draw, volts)
        if (wakes) record.noteWakeUp(draw.mode)
      }
      const end = changes.at(-1).at + MS
      runTo(end)
      const [pieces, wakeUps] = [piecesOf(changes, end), changes.filter(({ wakes }) => wakes)]

      for (const [a, b, nudge] of picks) {
        const [early, late] = [a, b].map((pick) => changes[pick % changes.length].at).sort((x, y) => x - y)
        const [from, to] = [Math.max(0, early + nudge), late + 2 * (b % 2)]
        const figures = record.figures(at(from), at(to))
        expect(figures === null).toBe(to <= from)
        if (!figures) continue
        const wanted = naive(pieces, wakeUps, from, to)
        for (const sum of ['coulombs', 'joules', 'boardCoulombs']) expectNear(figures[sum], wanted[sum])
        expect(figures.peakAmps).toBe(wanted.peak)
        expect(Math.fround(record.breakdown(at(from), at(to - 1)).amps)).toBe(wanted.peak)
        expect(figures.modes.map(({ mode }) => mode).sort()).toEqual(wanted.modes)
        for (const { mode, seconds, entries } of figures.modes) {
          expectNear(seconds, wanted.secondsIn(mode))
          expect(entries).toBe(wanted.entriesTo(mode))
        }
        expect(figures.wakeUps.reduce((sum, { count }) => sum + count, 0)).toBe(wanted.wakeUps)
      }

      const view = { from: 0, to: end / SECOND, pixels: 12 }
      let reached = 0
      for (const { from, to, min, max, mean, mode } of stretchesOf(record, view)) {
        const wanted = naive(pieces, wakeUps, Math.round(from * SECOND), Math.round(to * SECOND))
        expect([from, min, max]).toEqual([reached, wanted.least, wanted.peak])
        expectNear(mean * (to - from), wanted.coulombs)
        expectNear(wanted.secondsIn(mode), Math.max(...wanted.modes.map(wanted.secondsIn)))
        reached = to
      }
      expect(reached).toBeCloseTo(view.to, 11)
      const marked = wakeUpsIn(record, view).reduce((sum, { count }) => sum + count, 0)
      expect(marked).toBe(naive(pieces, wakeUps, 0, end).wakeUps)
    })
    fc.assert(property, { seed: 1, numRuns: 30, endOnFailure: true })
  })

  it('keeps a spike of 10 µs, one pixel wide, in a view of hours', () => {
    const bench = rig()
    pulse(bench, 1, 7200 * SECOND, 10 * US)
    const stretches = stretchesOf(bench.record, { from: 0, to: 14_400, pixels: 1000 })
    expect(stretches.map(({ from, to, max, mode, also }) => [from, to, max, mode, also])).toEqual([
      [0, 7200, Math.fround(1.5e-6), 'stop2', undefined],
      [7200, expect.closeTo(7214.4), Math.fround(10e-3), 'stop2', 'run'],
      [expect.closeTo(7214.4), 14_400, Math.fround(1.5e-6), 'stop2', undefined],
    ])
  })

  it('measures a microsecond exactly after a year', () => {
    const bench = rig({ startSeconds: 365 * 86_400 })
    pulse(bench, 200, MS, US)
    expectNear(bench.record.figures(bench.at(150 * MS), bench.at(150 * MS + US)).coulombs, 10e-3 * 1e-6)
  })

  it('outlines few changes exactly, and many in a bounded number of stretches with the same charge', () => {
    const bench = rig()
    pulse(bench, 5000, 10 * MS, 100 * US)
    const [, burst] = outlineOf(bench.record, 0, 1)
    expect(burst).toMatchObject({ from: expect.closeTo(0.01, 9), to: expect.closeTo(0.0101, 9), mode: 'run' })
    const outline = outlineOf(bench.record, 0, 50)
    expect(outline.length).toBeLessThanOrEqual(2048)
    const charge = outline.reduce((sum, { from, to, mean }) => sum + mean * (to - from), 0)
    expectNear(charge, 4999 * 100e-6 * (10e-3 - 1.5e-6) + 50 * 1.5e-6)
  })

  it('finds the wake-ups on each side of a moment, and when the chip is as deep asleep again', () => {
    const bench = rig()
    const { record, at, runTo } = bench
    pulse(bench, 3, SECOND, MS)
    const around = (picos) => [lastWakeUpBefore, firstWakeUpFrom].map((find) => find(record, at(picos))?.seconds)
    expect([0, 2 * SECOND, 3 * SECOND + 1].map(around)).toEqual([
      [undefined, 1],
      [1, 2],
      [3, undefined],
    ])
    expect(awakeUntil(record, at(SECOND))).toEqual(at(SECOND + MS))
    for (const [i, next] of [RUN, draw('sleep', 3e-3), RUN, STOP].entries()) {
      runTo(4 * SECOND + i * MS)
      record.noteDraw(next, 3)
      expect(awakeUntil(record, at(4 * SECOND))).toEqual(record.now)
    }
    runTo(5 * SECOND)
    expect(awakeUntil(record, at(4 * SECOND))).toEqual(at(4 * SECOND + 3 * MS))
  })

  it('stays under the cap, says from when it is whole, and is right from there on', () => {
    const bench = rig({ capBytes: 400_000 })
    const { capture, record, at } = bench
    pulse(bench, 20_000, MS, 10 * US)
    capture.trim()
    expect(capture.bytes).toBeLessThanOrEqual(400_000)
    expect(toSeconds(capture.keptFrom)).toBeGreaterThan(10)
    expect(record.figures(at(0), record.now).from).toBe(toSeconds(capture.keptFrom))
    expect(record.figures(at(0), at(SECOND))).toBeNull()
    expect(record.breakdown(at(SECOND), at(SECOND))).toBeNull()
    const last = record.figures(at(19 * SECOND), at(20 * SECOND))
    expectNear(last.coulombs, 0.01 * 10e-3 + 0.99 * 1.5e-6)
    expect(last.wakeUps).toEqual([{ source: 'RTC_WKUP', count: 1000 }])
    expectNear(record.meanVolts, 3)
  })

  it('writes CSV whose rows are those of the probe IDD', () => {
    const bench = rig()
    const { capture, record, at } = bench
    pulse(bench, 10_000, MS, 10 * US)
    const part = new PowerCsvWriter(record, at(500 * US), at(2 * MS))
    expect(part.header + part.next()).toBe(
      'seconds,IDD,board,VDD,mode\n0.0005,0.0000015,0,3,stop2\n0.001,0.01,0,3,run\n' +
        '0.00101,0.0000015,0,3,stop2\n0.002,0.0000015,0,3,stop2\n',
    )
    let rows = ''
    for (const all = new PowerCsvWriter(record, at(0), record.now); !all.finished;)
      rows += all.next().replace(/,0,3,\w+/g, '')
    const probed = drain(new CsvWriter([capture.trace('IDD')]), record.now)
    expect(`seconds,IDD\n${rows}`).toBe(`${probed}10.001,0.0000015\n`)
  })
})

import { describe, expect, it } from 'vitest'
import { Crossing } from '../../main/emulator/kernel/analog/crossing'
import { Follower } from '../../main/emulator/kernel/analog/follower'
import { settling, sine } from '../../main/emulator/kernel/analog/shape'
import { OPEN, toGround, toShape, toVdd, toVolts } from '../../main/emulator/kernel/drive'
import { instant, SECOND, START, US } from '../../main/emulator/kernel/time'
import { rig } from './rig'

const KILOHERTZ = sine({ hertz: 1000, amplitude: 1, offset: 1.5 })
const kilohertz = (t) => 1.5 + Math.sin(2000 * Math.PI * t)
/** When that sine rises through, and falls through, a voltage. */
const rises = (volts) => Math.asin(volts - 1.5) / (2000 * Math.PI)
const falls = (volts) => 0.5e-3 - rises(volts)

describe('a shape on a net', () => {
  it('costs no event, and is still in phase after a week', () => {
    const { world, scheduler, a, driveA } = rig()
    driveA.set(toShape(KILOHERTZ))
    expect(scheduler.nextDue).toBe(Infinity)
    world.runUntil(instant(7 * 86_400, 125 * US))
    expect(a.volts).toBeCloseTo(1.5 + Math.SQRT1_2, 12)
  })

  it('mixes with resistors, other shapes and a diode', () => {
    const { a, driveA, to } = rig()
    driveA.set(toShape(KILOHERTZ, 1000))
    a.driver('pull').set(toVdd(2000))
    a.driver('other').set(toShape(settling(START, 0, 2, 500 * US), 2000))
    a.driver('led').set({ volts: 1.8, rail: 0, ohms: 500, diode: 'sink' })
    for (let t = 0; t < 2e-3; t += 70e-6) {
      to(t)
      const open = kilohertz(t) / 2 + 3.3 / 4 + (2 * (1 - Math.exp(-t / 500e-6))) / 4
      expect(a.volts).toBeCloseTo(open > 1.8 ? (open + 1.8) / 2 : open, 9)
    }
    expect(a.ohms).toBeCloseTo(500)
  })

  it('is loaded by a driver that comes between two of its shapes', () => {
    const { a, driveA } = rig()
    const load = a.driver('load')
    const next = (offset) => (driveA.set(toShape({ ...KILOHERTZ, offset }, 1000)), a.volts)
    expect([next(1), next(2)]).toEqual([1, 2])
    load.set(toGround(1000))
    expect([next(1), next(2)]).toEqual([0.5, 1])
  })

  it('is pulled down edge by edge by an open-drain wave', () => {
    const { a, driveA, to, pwm } = rig()
    driveA.set(toShape(KILOHERTZ, 10e3))
    a.driver('pad').play(pwm(10e3, 1, 2), toGround(), OPEN)
    const volts = [50e-6, 150e-6, 250e-6].map((t) => to(t) && a.volts)
    expect(volts).toEqual([kilohertz(50e-6), 0, 2.5].map((v) => expect.closeTo(v, 5)))
  })

  it('gives edges at the Schmitt thresholds, to the picosecond', () => {
    const { a, driveA, to, edgesOf } = rig()
    driveA.set(toShape(KILOHERTZ))
    const edges = edgesOf(a)
    to(1.2e-3)
    const expected = [rises(1.65), falls(1.452), 1e-3 + rises(1.65)]
    expect(edges).toEqual(expected.map((t, i) => [expect.closeTo(t + 0.5e-12, 12), i !== 1]))
  })

  it('remembers between the thresholds where it came from, with nobody listening', () => {
    const { world, scheduler, a, driveA } = rig()
    driveA.set(toShape(KILOHERTZ))
    world.runUntil(instant(5000, 0))
    expect([a.volts, a.level]).toEqual([1.5, false])
    expect(a.steadyUntil - scheduler.now).toBe(Math.ceil(rises(1.65) * SECOND))
    world.runUntil(instant(5000, 500 * US))
    expect([a.volts, a.level]).toEqual([expect.closeTo(1.5), true])
    expect(scheduler.nextDue).toBe(Infinity)
  })

  it('finds an edge that is hours away', () => {
    const { a, driveA, to, edgesOf } = rig()
    driveA.set(toShape(settling(START, 0, 3.3, 10_000 * SECOND)))
    const edges = edgesOf(a)
    to(10_000)
    expect(edges).toEqual([[expect.closeTo(10_000 * Math.LN2, 8), true]])
  })
})

describe('a toggling driver', () => {
  it('follows a change of the other drivers and of the supply', () => {
    const { context, a, driveA } = rig()
    const [low, high] = [toGround(100), toVdd(100)]
    const toggle = () => [low, high, low, high].map((drive) => (driveA.set(drive), Number(a.volts.toFixed(3))))
    expect(toggle()).toEqual([0, 3.3, 0, 3.3])
    a.driver('load').set(toVolts(1, 100))
    expect(toggle()).toEqual([0.5, 2.15, 0.5, 2.15])
    context.supply.set({ vdd: 2 })
    expect(toggle()).toEqual([0.5, 1.5, 0.5, 1.5])
  })
})

describe('a follower', () => {
  it('amplifies, clips at its rails and follows new signals', () => {
    const { context, a, b, driveA, driveB, to } = rig()
    new Follower(context, 'amplifier', (drive) => driveB.set(drive)).follow({
      ...{ inputs: [[a, -2]], offset: 4.5, min: 0.1, max: 3.2 },
    })
    driveA.set(toShape(KILOHERTZ))
    for (let t = 0; t < 1e-3; t += 45e-6) {
      to(t)
      expect(b.volts).toBeCloseTo(Math.min(Math.max(4.5 - 2 * kilohertz(t), 0.1), 3.2), 9)
    }
    driveA.set(toVolts(1))
    expect([b.volts, b.shape]).toEqual([expect.closeTo(2.5), null])
  })

  it('says so when its output comes back to its input', () => {
    const { world, context, a, b, driveB } = rig()
    a.connect(b)
    new Follower(context, 'amplifier', (drive) => driveB.set(drive)).follow({ inputs: [[a, 2]], offset: 1 })
    expect(world.findings.all.map((finding) => finding.id)).toEqual(['unmodelled'])
  })
})

describe('a crossing watcher', () => {
  function compared() {
    const r = rig()
    const seen = []
    const crossing = new Crossing(r.context, 'comparator', (above) => seen.push([r.scheduler.seconds, above]))
    return { ...r, seen, crossing }
  }

  it('switches half the hysteresis beyond equality', () => {
    const { a, driveA, to, seen, crossing } = compared()
    driveA.set(toShape(KILOHERTZ))
    crossing.compare(a, 2, 0.1)
    crossing.listen(true)
    to(1e-3)
    expect(seen).toEqual([
      [expect.closeTo(rises(2.05), 11), true],
      [expect.closeTo(falls(1.95), 11), false],
    ])
  })

  it('compares two moving nets, and goes on from a snapshot in another world', () => {
    const first = compared()
    first.driveA.set(toShape(KILOHERTZ))
    first.driveB.set(toShape({ ...KILOHERTZ, phase: 0.25 }))
    first.crossing.compare(first.a, first.b)
    first.crossing.listen(true)
    first.to(0.3e-3)
    const second = compared()
    second.world.restore(first.world.save())
    second.to(1e-3)
    second.driveB.set(toVolts(0))
    expect([...first.seen, ...second.seen]).toEqual([
      [expect.closeTo(0.125e-3, 11), true],
      [expect.closeTo(0.625e-3, 11), false],
      [1e-3, true],
    ])
  })
})

import { describe, expect, it } from 'vitest'
import { Follower } from '../../main/emulator/kernel/analog/follower'
import { settling, sine } from '../../main/emulator/kernel/analog/shape'
import { OPEN, toGround, toShape, toVdd, toVolts } from '../../main/emulator/kernel/drive'
import { instant, US } from '../../main/emulator/kernel/time'
import { bench, integrator } from './rig'

const [LOW, HIGH] = [toGround(25), toVdd(25)]
const fraction = (value) => value - Math.floor(value)

/** Compares B with the integral of the filter's equation at a hundred moments. `each` runs at every one of them. */
function expectToFollow({ b, to }, input, tau, length, each = undefined) {
  const expected = integrator(input, tau, length / 200_000)
  for (let i = 0; i < 100; i++) {
    to((i * length) / 100)
    expect(b.volts).toBeCloseTo(expected((i * length) / 100), 4)
    each?.(i)
  }
}

describe('a plain wire', () => {
  it('joins two pins both ways, parts them again, and comes back with a snapshot', () => {
    const { world, a, b, driveB, wire } = bench()
    driveB.set(toVolts(2))
    wire.set({ from: 'A' })
    const joined = world.save()
    expect(a.volts).toBe(2)
    wire.set(null)
    expect([a.volts, b.volts]).toEqual([NaN, 2])
    const other = bench()
    other.world.restore(joined)
    other.driveB.set(toVolts(1))
    expect(other.a.volts).toBe(1)
  })
})

describe('an RC filter', () => {
  it('makes a 40 MHz PWM its mean plus ripple, with no event, also after a day', () => {
    const { world, scheduler, b, driveA, filter, pwm } = bench()
    filter(9975, 1e-9)
    driveA.play(pwm(160e6, 1, 4), LOW, HIGH)
    expect(scheduler.nextDue).toBe(Infinity)
    const [high, period] = [6.25e-9 / 10e-6, 25e-9 / 10e-6]
    const peak = (3.3 * Math.expm1(-high)) / Math.expm1(-period)
    const volts = [6250, 25_000].map((picos) => world.runUntil(instant(86_400, picos)) && b.volts)
    expect(volts).toEqual([expect.closeTo(peak, 9), expect.closeTo(peak * Math.exp(high - period), 9)])
  })

  it('follows a PWM whose duty changes every period', () => {
    const t = bench()
    const duty = (lap) => 1 + ((lap * 37) % 99)
    t.filter(975, 47e-9)
    const input = (s) => (fraction(s * 1e5) * 100 < duty(Math.floor(s * 1e5)) ? 3.3 : 0)
    expectToFollow(t, input, 47e-6, 1e-3, (lap) => t.driveA.play(t.pwm(10e6, duty(lap), 100), LOW, HIGH))
  })

  it('smooths a staircase of settlings, one as slow as the filter too', () => {
    for (const tau of [2e-6, 10e-6]) {
      const t = bench()
      const steps = []
      t.filter(1000, 10e-9)
      const input = (s) => {
        const { from, to, at } = steps[Math.floor(s * 1e5)]
        return to + (from - to) * Math.exp((at - s) / tau)
      }
      const expected = integrator(input, 10e-6, 1e-8)
      for (let i = 0; i < 30; i++) {
        t.to(i * 1e-5)
        expect(t.b.volts).toBeCloseTo(expected(i * 1e-5), 2)
        steps.push({ from: t.a.volts || 0, to: (i % 4) * 0.8, at: i * 1e-5 })
        t.driveA.set(toShape(settling(t.scheduler.instant, steps[i].from, steps[i].to, tau * 1e12)))
      }
    }
  })

  it('takes 3 dB and 45 degrees from a sine at its corner', () => {
    const { b, to, play, filter } = bench()
    play('sine:1kHz,2Vpp,offset=1.5V')
    filter(1e4, 1 / (2 * Math.PI * 1e7))
    const volts = [1.000125, 1.000375].map((seconds) => to(seconds) && b.volts)
    expect(volts).toEqual([expect.closeTo(1.5, 6), expect.closeTo(1.5 + Math.SQRT1_2, 6)])
  })

  it.each([
    ['ramp:4kHz,1V..3V', (s) => 1 + 2 * fraction(s * 4e3)],
    ['triangle:4kHz,1V..3V', (s) => 1 + 4 * Math.abs(fraction(s * 4e3 + 0.75) - 0.5)],
    ['square:4kHz,1V..3V,duty=20%', (s) => (fraction(s * 4e3) < 0.2 ? 3 : 1)],
    ['file:a.csv,loop', (s) => (fraction(s / 4e-4) < 0.5 ? 1 : 3)],
    ['file:a.csv,linear', (s) => Math.min(1 + s * 1e4, 3)],
  ])('follows %s', (text, input) => {
    const t = bench()
    t.filter(1000, 100e-9)
    t.play(text, 'us,V\n0,1\n200,3')
    expectToFollow(t, input, 100e-6, 1e-3)
  })

  it('follows an amplifier into its rails and out again', () => {
    const t = bench()
    t.filter(1000, 100e-9)
    t.driveC.set(toShape(sine({ hertz: 2500, amplitude: 1 })))
    const amplifier = new Follower(t.context, 'amplifier', (drive) => t.driveA.set(drive))
    amplifier.follow({ inputs: [[t.c, 4]], offset: 1, min: 0, max: 3 })
    expectToFollow(t, (s) => Math.min(Math.max(1 + 4 * Math.sin(5000 * Math.PI * s), 0), 3), 100e-6, 1e-3)
  })

  it('divides with a pull on its output, which also shortens the time constant', () => {
    const t = bench()
    t.driveB.set(toGround(3000))
    t.filter(1000, 100e-9)
    t.play('2V')
    expectToFollow(t, () => 1.5, 75e-6, 1e-3)
  })

  it('charges through the pull-up of an open drain, and holds while the input floats', () => {
    const { a, b, driveA, to, filter, pwm } = bench()
    const pull = a.driver('pull')
    filter(1000, 100e-9)
    pull.set(toVdd(9000))
    driveA.play(pwm(10e3, 10, 11), toGround(), OPEN)
    to(1.1e-3)
    const expected = 3.3 * (1 - Math.exp(-1)) * Math.exp(-1)
    expect(b.volts).toBeCloseTo(expected, 5)
    driveA.set(OPEN)
    pull.set(OPEN)
    to(5)
    expect(b.volts).toBeCloseTo(expected, 5)
  })

  it('delays a digital edge, the same after a snapshot', () => {
    const [first, second] = [bench(), bench()]
    const edges = [first.edgesOf(first.b), second.edgesOf(second.b)]
    first.filter(975, 1e-6)
    first.driveA.set(HIGH)
    first.world.runUntil(instant(0, 100 * US))
    second.world.restore(first.world.save())
    for (const { to } of [first, second]) to(1)
    expect(edges[0]).toEqual([[expect.closeTo(1e-3 * Math.LN2, 11), true]])
    expect(edges[1]).toEqual(edges[0])
  })
})

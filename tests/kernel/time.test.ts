import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { TickTimer } from '../../main/emulator/kernel/clock'
import { Timer } from '../../main/emulator/kernel/scheduler'
import { instant, lengthOf, MS, periodOf, periodsIn, scaled, US } from '../../main/emulator/kernel/time'
import { World } from '../../main/emulator/kernel/world'

const YEAR = 365 * 86_400

function oscillator(world, name, hertz) {
  const clock = world.clocks.oscillator(name)
  clock.set(periodOf(hertz))
  return clock
}

describe('exact periods', () => {
  it('agree with BigInt arithmetic for any frequency', () => {
    const cases = [fc.integer({ min: 1000, max: 344e6 }), fc.integer({ min: 1, max: 64 }), fc.nat(2e15)] as const
    fc.assert(
      fc.property(...cases, (hertz, divider, picos) => {
        const period = scaled(periodOf(hertz), divider)
        const num = 10n ** 12n * BigInt(divider)
        const count = (BigInt(picos) * BigInt(hertz)) / num
        expect(periodsIn(picos, period)).toBe(Number(count))
        expect(lengthOf(Number(count), period)).toBe(Number((count * num + BigInt(hertz - 1)) / BigInt(hertz)))
      }),
      { seed: 1, numRuns: 2000 },
    )
  })
})

describe('clocks', () => {
  it('have not drifted apart after a year', () => {
    const world = new World()
    const clocks = [32_768, 80e6, 48_005_120].map((hertz) => oscillator(world, `${hertz}`, hertz))
    world.runUntil(instant(YEAR, 0))
    expect(clocks.map((clock) => clock.ticks)).toEqual([32_768 * YEAR, 80e6 * YEAR, 48_005_120 * YEAR])
  })

  it('fire a far event on its exact picosecond', () => {
    const world = new World()
    const fired = []
    const note = () => fired.push(world.scheduler.instant)
    new TickTimer(oscillator(world, 'LSE', 32_768), 'alarm', note).atTick(32_768 * 86_400 + 1)
    new Timer(world.scheduler, 'drive', note).at(instant(90_000, 7))
    world.runUntil(instant(100_000, 0))
    expect(fired).toEqual([instant(86_400, 30_517_579), instant(90_000, 7)])
  })

  it('carry a count through a change of frequency and a stop', () => {
    const world = new World()
    const source = oscillator(world, 'MSI', 4e6)
    const divided = world.clocks.derived('PCLK')
    divided.connect(source, 4)
    let at = 0
    new TickTimer(divided, 'done', () => (at = world.scheduler.now)).atTick(1000)
    world.runUntil(instant(0, 500 * US))
    source.set(null)
    world.runUntil(instant(0, 2 * MS))
    source.set(periodOf(8e6))
    world.runUntil(instant(1, 0))
    expect(at).toBe(2 * MS + 250 * US)
  })

  it('keep a gated clock in phase with its parent', () => {
    const world = new World()
    const gate = world.clocks.derived('gate')
    const source = oscillator(world, 'LSI', 1e6)
    world.runUntil(instant(0, 10.4 * US))
    gate.connect(source)
    expect(gate.timeOf(1)).toBe(11 * US)
  })
})

describe('snapshots', () => {
  it('bring back clocks, their tree and their events in another world', () => {
    const build = () => {
      const world = new World()
      const [slow, fast] = [oscillator(world, 'slow', 32_768), oscillator(world, 'fast', 48e6)]
      const mux = world.clocks.derived('mux')
      const log = []
      const timer = new TickTimer(mux, 'beat', () => {
        log.push(world.scheduler.now)
        mux.connect(mux.parent === slow ? fast : slow, 3)
        timer.afterTicks(7)
      })
      mux.connect(slow)
      timer.afterTicks(7)
      return { world, log }
    }
    const [first, second] = [build(), build()]
    first.world.runUntil(instant(0, 5 * MS))
    second.world.restore(first.world.save())
    first.log.length = 0
    for (const { world } of [first, second]) world.runUntil(instant(0, 20 * MS))
    expect(first.log.length).toBeGreaterThan(20)
    expect(second.log).toEqual(first.log)
  })
})

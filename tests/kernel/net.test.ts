import { describe, expect, it } from 'vitest'
import { Context } from '../../main/emulator/kernel/context'
import { OPEN, toGround, toVdd } from '../../main/emulator/kernel/drive'
import { Net } from '../../main/emulator/kernel/net'
import { instant, periodOf, START, US } from '../../main/emulator/kernel/time'
import { World } from '../../main/emulator/kernel/world'

function wire() {
  const world = new World()
  const net = new Net(new Context(world), 'PA0')
  const edges = []
  const listener = net.listener('test', (level) => edges.push([world.scheduler.now / US, level]))
  return { world, net, edges, listener }
}

const square = (hertz, high, period) => ({
  start: START,
  unit: periodOf(hertz),
  level: true,
  edges: [high, period],
  period,
})

describe('a net', () => {
  it('divides the supply between resistors, and follows it', () => {
    const { net } = wire()
    net.driver('up').set(toVdd(40e3))
    net.driver('down').set(toGround(10e3))
    expect(net.volts).toBeCloseTo(0.66)
    net.context.supply.set({ vdd: 2 })
    expect(net.volts).toBeCloseTo(0.4)
  })

  it('keeps its level when it floats', () => {
    const { net } = wire()
    const driver = net.driver('pad')
    driver.set(toVdd(25))
    driver.set(OPEN)
    expect([net.floating, net.level]).toEqual([true, true])
  })

  it('has no event for a wave that nobody hears, and still knows its level a day later', () => {
    const { world, net } = wire()
    net.driver('pad').play(square(80e6, 1, 2), toGround(25), toVdd(25))
    expect(world.scheduler.nextDue).toBe(Infinity)
    const levels = [12_499, 12_500, 25_000].map((picos) => world.runUntil(instant(86_400, picos)) && net.level)
    expect(levels).toEqual([true, false, true])
  })

  it('makes a wired AND of two open-drain waves', () => {
    const { world, net, edges, listener } = wire()
    net.driver('pull').set(toVdd(4700))
    net.driver('a').play(square(1e6, 3, 4), toGround(25), OPEN)
    net.driver('b').play(square(1e6, 1, 2), toGround(25), OPEN)
    listener.enable(true)
    world.runUntil(instant(0, 4 * US))
    expect(edges.flat()).toEqual([1, false, 2, true, 3, false, 4, true])
  })
})

import { describe, expect, it } from 'vitest'
import { Bus, BUS_ERROR } from '../../main/emulator/kernel/bus'
import { Context } from '../../main/emulator/kernel/context'
import { Peripheral } from '../../main/emulator/kernel/peripheral'
import { field, flag } from '../../main/emulator/kernel/register'
import { World } from '../../main/emulator/kernel/world'

const BASE = 0x4000_0000

class Sample extends Peripheral {
  started = 0
  cr = this.register('CR', 0, {
    DATA: field(0, 16, { reset: 0x1234 }),
    ON: flag(16, { access: 'rs' }),
    START: flag(17, { access: 'w', write: () => this.started++ }),
    ONE: flag(18, { access: 'rc_w1' }),
    ZERO: flag(19, { access: 'rc_w0' }),
    SEEN: flag(20, { access: 'rc_r' }),
    MAGIC: flag(21, { unmodelled: 'magic' }),
  })
}

function mounted({ apb = false, blocked = null } = {}) {
  const world = new World()
  const context = new Context(world)
  const bus = new Bus(context)
  const device = new Sample(context, 'SAMPLE', undefined)
  bus.map({
    base: BASE,
    size: 0x400,
    device,
    gate: { blocked },
    bridge: apb ? world.clocks.derived('PCLK') : undefined,
  })
  return { world, bus, device }
}

describe('registers', () => {
  it('follow the access rule of each field', () => {
    const { bus, device } = mounted()
    Object.assign(device.cr, { ONE: true, ZERO: true, SEEN: true })
    bus.write(BASE, 0xb_0001, 4)
    expect([bus.peek(BASE, 4), bus.read(BASE, 4), bus.read(BASE, 4)]).toEqual([0x1d_0001, 0x1d_0001, 0xd_0001])
    bus.write(BASE, 0x4_0000, 4)
    expect([bus.read(BASE, 4), device.started]).toEqual([0x1_0000, 1])
  })

  it('take a byte in its lane on AHB, and repeated behind an APB bridge', () => {
    const data = [false, true].map((apb) => {
      const { bus, device } = mounted({ apb })
      bus.write(BASE + 1, 0x80, 1)
      return device.cr.DATA
    })
    expect(data).toEqual([0x8034, 0x8080])
  })

  it('report a field without a model only when it is set', () => {
    const { world, bus } = mounted()
    bus.write(BASE, 1, 4)
    expect(world.findings.all).toEqual([])
    bus.write(BASE, 1 << 21, 4)
    expect(world.findings.all).toMatchObject([{ id: 'unmodelled', subject: 'SAMPLE_CR.MAGIC' }])
  })

  it('lose a write while the clock is off, and say so', () => {
    const { world, bus, device } = mounted({ blocked: 'SAMPLEEN is 0' })
    bus.write(BASE, 1, 4)
    expect([device.cr.DATA, bus.read(BASE, 4)]).toEqual([0x1234, 0])
    expect(world.findings.all[0].message).toContain('writes SAMPLE_CR while SAMPLEEN is 0')
  })

  it('stay quiet about a lost write that sets nothing new', () => {
    const { world, bus } = mounted({ blocked: 'SAMPLEEN is 0' })
    for (const value of [0, 0x1234]) bus.write(BASE, value, 4)
    expect(world.findings.all).toEqual([])
  })

  it('give a bus error past their block', () => {
    const { bus } = mounted()
    expect(() => bus.read(BASE + 0x400, 4)).toThrow(expect.toSatisfy((thrown) => thrown === BUS_ERROR))
  })
})

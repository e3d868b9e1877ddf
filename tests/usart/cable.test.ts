import { deepStrictEqual } from 'node:assert'
import { describe, expect, it } from 'vitest'
import { SerialCable } from '../../main/boards/parts/serial-cable'
import { bareChip } from '../support/chip'
import { BIT, bytes, PINS, rig } from './rig'

const SETTINGS = { baud: 10_000, dataBits: 8, parity: 'none', stopBits: 1 }

describe('a serial cable', () => {
  it.each(Object.keys(PINS))('carries bytes both ways on %s', (name) => {
    const r = rig(name).start({ brr: name === 'LPUART1' ? 400 * 256 : 400, CR1: { RXNEIE: 1 } })
    r.send(bytes('out'))
    r.cable.write(bytes('in'))
    expect([r.heard, r.receive(2)]).toEqual([[...bytes('out')], [...bytes('in')]])
    expect([r.cable.pins, r.t.irqPending(name), r.ids()]).toEqual([{ tx: r.pins.tx, rx: r.pins.rx }, true, []])
  })

  it('follows format, swap and inversions', () => {
    const CR2 = { SWAP: 1, TXINV: 1, RXINV: 1, DATAINV: 1, MSBFIRST: 1, STOP: 2 }
    const r = rig().start({ CR1: { PCE: 1, PS: 1 }, CR2 })
    r.send([0x41, 0x7f])
    r.cable.write(Uint8Array.of(0x43))
    expect([r.heard, r.errors, r.receive(1), r.flags()]).toEqual([[0x41, 0x7f], [], [0x43], ''])
    expect(r.cable.settings).toMatchObject({ baud: 10_000, dataBits: 7, parity: 'odd', stopBits: 2 })
  })

  it('touches a pin only while it is routed to the port, and yields to other drivers', () => {
    const t = bareChip()
    const volts = () => [...t.chip.pins.values()].map((net) => net.volts)
    const before = volts()
    for (const [name, port] of t.chip.serial) if (name !== 'USART2') new SerialCable(t.context, port, t.chip.pins)
    const r = rig('USART2', { t, routed: false }).start()
    expect(volts()).toEqual(before)
    r.route('PA3')
    expect(t.pin('PA3').volts).toBeCloseTo(3.3)
    t.drive('PA3', 0)
    expect(t.pin('PA3').level).toBe(false)
    t.drive('PA3', 'z')
    t.set('GPIOA_MODER', { MODE3: 3 })
    expect(volts()).toEqual(before)
  })

  it('holds bytes until a receiver is on and routed, and through a restart of it', () => {
    const r = rig('USART2', { routed: false })
    r.cable.write(bytes('abc'))
    r.start().bits(100)
    r.route('PA3')
    expect(r.receive(1)).toEqual([0x61])
    r.bits(4)
    r.set('CR1', { UE: 0 })
    r.bits(100)
    r.set('CR1', { UE: 1 })
    expect([r.receive(2), r.flags()]).toEqual([[0x62, 0x63], ''])
  })

  it('takes a bounded number of bytes, and sends them at the line rate', () => {
    const r = rig().start({ CR3: { OVRDIS: 1 } })
    const drains = []
    const from = r.t.world.scheduler.seconds
    r.cable.onDrain(() => drains.push([r.cable.room, Math.round((r.t.world.scheduler.seconds - from) / (10 * BIT))]))
    expect([r.cable.write(new Uint8Array(5000)), r.cable.room, r.cable.sendBreak()]).toEqual([4096, 0, false])
    r.t.run(5)
    // One frame more than there are bytes: the idle frame.
    expect(drains).toEqual([
      [2048, 2049],
      [4096, 4097],
    ])
    expect(r.cable.counts.toChip).toBe(4096)
  })

  it('honours RTS and asserts CTS', () => {
    const r = rig()
    for (const pin of ['PA0', 'PA1']) r.route(pin)
    r.start({ CR3: { RTSE: 1, CTSE: 1 } }).cable.write(bytes('slow'))
    expect(r.receive(4, 100 * BIT)).toEqual([...bytes('slow')])
    r.send([1])
    expect([r.heard, r.ids()]).toEqual([[1], []])
  })

  it('with fixed settings that differ, gives framing errors at both ends', () => {
    const r = rig().start()
    r.cable.fix({ ...SETTINGS, baud: 20_000 })
    r.send([0x01])
    // Each bit is read twice: 0 0 1 1 0 0 0 0 0 0.
    expect([r.heard, r.errors]).toEqual([[0x06], ['framing']])
    r.cable.fix({ ...SETTINGS, baud: 5000 })
    r.cable.write(Uint8Array.of(0x01))
    r.until('RXNE')
    expect([r.flags(), r.read('RDR')]).toEqual(['FE RXNE', 0x06])
    expect(r.t.findings('serial-mismatch')[0].message).toBe(
      'USART2 runs at 10000 8N1, but its cable is fixed at 20000 8N1.',
    )
    expect(() => r.cable.fix({ ...SETTINGS, baud: 0 })).toThrow('USART2: the baud rate')
  })

  it('passes breaks both ways', () => {
    const r = rig().start({ CR2: { LINEN: 1 } })
    r.set('RQR', { SBKRQ: 1 })
    r.cable.sendBreak()
    r.bits(50)
    expect([r.heard, r.errors, r.flags('FE LBDF')]).toEqual([[], ['break'], 'FE LBDF'])
  })

  it('delivers a character whose stop bit had begun when the port was reset', () => {
    const r = rig().start()
    r.write('TDR', 0x21)
    r.bits(9.1)
    r.t.set('RCC_APB1RSTR1', { USART2RST: 1 })
    r.t.set('RCC_AHB2RSTR', { GPIOARST: 1 })
    r.bits(20)
    expect([r.heard, r.errors]).toEqual([[0x21], []])
  })

  it('knows how long the characters in flight still need', () => {
    const r = rig().start()
    const { scheduler } = r.t.world
    r.write('TDR', 1)
    r.bits(1)
    r.write('TDR', 2)
    scheduler.advanceTo(scheduler.now + r.cable.backlog)
    expect([r.heard, r.cable.backlog]).toEqual([[1, 2], 0])
  })

  it('goes on from a snapshot taken in mid-frame, in another world too', () => {
    const first = rig().start({ CR1: { M0: 1, PCE: 1 } })
    first.cable.write(bytes('xy'))
    first.bits(12)
    first.write('TDR', 0x5a)
    first.bits(4.3)
    const snapshot = first.t.world.save()
    const second = rig()
    second.t.world.restore(snapshot)
    for (const r of [first, second]) {
      expect([r.receive(2), r.heard, r.errors]).toEqual([[0x78, 0x179], [0x5a], []])
    }
    // Node compares the memories far faster than toEqual does.
    deepStrictEqual(second.t.world.save(), first.t.world.save())
  })
})

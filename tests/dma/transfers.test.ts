import { describe, expect, it } from 'vitest'
import { whyStuck } from '../chip/clocks'
import { itemsAt, rig, SOURCE, TARGET } from './rig'

const COPY = { MEM2MEM: 1, PINC: 1, MINC: 1 }

describe('memory to memory', () => {
  // The manual's table of programmable data widths: narrowing keeps the low bits, widening adds zeros.
  it.each([
    [0, 0, [0xb0, 0xb1, 0xb2, 0xb3]],
    [0, 1, [0xb0, 0xb1, 0xb2, 0xb3]],
    [0, 2, [0xb0, 0xb1, 0xb2, 0xb3]],
    [1, 0, [0xb0, 0xb2, 0xb4, 0xb6]],
    [1, 1, [0xb1b0, 0xb3b2, 0xb5b4, 0xb7b6]],
    [1, 2, [0xb1b0, 0xb3b2, 0xb5b4, 0xb7b6]],
    [2, 0, [0xb0, 0xb4, 0xb8, 0xbc]],
    [2, 1, [0xb1b0, 0xb5b4, 0xb9b8, 0xbdbc]],
    [2, 2, [0xb3b2b1b0, 0xb7b6b5b4, 0xbbbab9b8, 0xbfbebdbc]],
  ])('packs PSIZE %i into MSIZE %i', (PSIZE, MSIZE, expected) => {
    const { t, start, cycles } = rig()
    t.chip.program([{ address: TARGET, data: new Uint8Array(32).fill(0x55) }])
    start([1, 1], { ...COPY, PSIZE, MSIZE })
    cycles(30)
    expect(itemsAt(t, TARGET, 4, 2 ** MSIZE)).toEqual(expected)
    expect(itemsAt(t, TARGET + 4 * 2 ** MSIZE, 1)).toEqual([0x55])
  })

  it('reads CMAR when DIR is set, holds an address that does not increment, and ignores low address bits', () => {
    const { t, start, cycles } = rig()
    start([2, 7], { MEM2MEM: 1, DIR: 1, PINC: 1, PSIZE: 1, MSIZE: 1, memory: SOURCE + 3, peripheral: TARGET + 1 })
    cycles(30)
    expect(itemsAt(t, TARGET, 4, 2)).toEqual([0xb3b2, 0xb3b2, 0xb3b2, 0xb3b2])
    expect(t.read('DMA2_CPAR7')).toBe(TARGET + 1)
  })

  it('takes five cycles an item, and two of PCLK more for an APB register', () => {
    const { t, start, cycles } = rig()
    start([1, 1], { ...COPY, count: 50 })
    cycles(100)
    expect(t.read('DMA1_CNDTR1')).toBe(30)
    cycles(200)
    t.enable('USART2')
    t.set('RCC_CFGR', { PPRE1: 5 })
    start([1, 2], { MEM2MEM: 1, peripheral: 'USART2_BRR', count: 50 })
    cycles(130)
    expect(t.read('DMA1_CNDTR2')).toBe(40)
  })

  it('raises the half and complete flags with their interrupts, and stays enabled', () => {
    const { t, start, cycles } = rig()
    start([1, 3], { ...COPY, TCIE: 1 })
    cycles(9)
    expect(t.read('DMA1_ISR')).toBe(0)
    cycles(1)
    expect([t.read('DMA1_ISR'), t.irqPending('DMA1_Channel3')]).toEqual([0x500, false])
    cycles(10)
    expect([t.read('DMA1_ISR'), t.irqPending('DMA1_Channel3'), t.read('DMA1_CCR3.EN')]).toEqual([0x700, true, 1])
    t.write('DMA1_IFCR', 0x200)
    t.clearIrq('DMA1_Channel3')
    expect([t.read('DMA1_ISR'), t.irqPending('DMA1_Channel3')]).toEqual([0x500, false])
    t.set('DMA1_CCR3', { HTIE: 1 })
    expect(t.irqPending('DMA1_Channel3')).toBe(true)
    t.write('DMA1_IFCR', 0x100)
    expect(t.read('DMA1_ISR')).toBe(0)
  })

  it('goes on from a snapshot taken in the middle of a transfer', () => {
    const first = rig()
    first.start([1, 1], { ...COPY, count: 40 })
    first.cycles(53)
    const { t, cycles } = rig()
    t.world.restore(first.t.world.save())
    cycles(146)
    expect(t.read('DMA1_CNDTR1')).toBe(1)
    cycles(1)
    expect(itemsAt(t, TARGET, 40)).toEqual(itemsAt(t, SOURCE, 40))
  })
})

describe('requests', () => {
  it('moves one item for each request, and wraps in circular mode', () => {
    const { t, start, cycles, requester, served } = rig()
    const ask = requester([1, 2, 9], 'a')
    start([1, 2, 9], { PINC: 1, MINC: 1, CIRC: 1, count: 3 })
    cycles(50)
    expect(t.read('DMA1_CNDTR2')).toBe(3)
    ask(3)
    cycles(50)
    t.chip.bus.write(SOURCE, 0x11, 1)
    ask()
    cycles(50)
    expect(served).toEqual(['a', 'a', 'a last', 'a'])
    expect([...itemsAt(t, TARGET, 4), t.read('DMA1_CNDTR2')]).toEqual([0x11, 0xb1, 0xb2, 0, 2])
  })

  it('serves by PL and then by channel number, whichever request of a cycle came first', () => {
    const { start, cycles, requester, served } = rig()
    const asks = [5, 2, 7].map((channel) => requester([1, channel, 9], `${channel}`))
    for (const channel of [5, 2, 7]) start([1, channel, 9], { PL: channel === 7 ? 2 : 1 })
    for (const ask of asks) ask(2)
    cycles(50)
    expect(served).toEqual(['7', '7', '2', '2', '5', '5'])
  })

  it('finishes a transfer that has begun, and lets a copy take turns with a lower priority', () => {
    const { t, start, cycles, requester, served } = rig()
    const ask = requester([1, 6, 9], 'low')
    start([1, 6, 9], {})
    start([1, 1], { ...COPY, PL: 3, count: 20 })
    cycles(2)
    ask(2)
    cycles(18)
    expect([served, t.read('DMA1_CNDTR1')]).toEqual([['low', 'low'], 18])
  })

  it('drops the transfer in flight when its channel is disabled, and starts again from CMAR', () => {
    const { t, start, cycles } = rig()
    start([1, 1], COPY)
    cycles(12)
    t.set('DMA1_CCR1', { EN: 0 })
    cycles(20)
    expect(t.read('DMA1_CNDTR1')).toBe(2)
    t.set('DMA1_CCR1', { EN: 1 })
    cycles(20)
    expect(itemsAt(t, TARGET, 4)).toEqual([0xb0, 0xb1, 0, 0])
  })
})

describe('an enabled channel', () => {
  it('keeps its count and its settings, and says so', () => {
    const { t, start } = rig()
    start([1, 1, 9], { MINC: 1 })
    t.write('DMA1_CNDTR1', 9)
    t.set('DMA1_CCR1', { MINC: 0, PL: 3, TCIE: 1 })
    expect([t.read('DMA1_CNDTR1'), t.read('DMA1_CCR1')]).toEqual([4, 0x83])
    expect(t.findings('write-ignored').map(({ message }) => message)).toEqual([
      expect.stringContaining('DMA1_CNDTR1 (NDT) while DMA1_CCR1.EN is 1'),
      expect.stringContaining('DMA1_CCR1 (MINC, PL)'),
    ])
  })

  it('explains a flag that cannot come', () => {
    const { t, start } = rig()
    expect(whyStuck(t, 'DMA1_ISR.TCIF1')).toBe('DMA1_CCR1.EN is 0')
    start([1, 1, 2], {})
    expect(whyStuck(t, 'DMA1_ISR.TCIF1')).toBe('DMA1_CSELR.C1S is 2, which selects no request')
    start([1, 7, 2], {})
    expect(whyStuck(t, 'DMA1_ISR.TCIF7')).toBeUndefined()
  })
})

describe('bus errors', () => {
  it.each([
    ['past the end of SRAM1', { memory: 0x2001_7ffe }, 'writing 0x20018000', 'DMA1_CMAR1', 2],
    ['a bit-band alias', { peripheral: 0x2200_0000 }, 'reading 0x22000000', 'bit-band', 4],
    ['the private bus', { peripheral: 0xe000_e018 }, 'reading 0xE000E018', 'DMA1_CPAR1', 4],
  ])('%s', (_, addresses, message, fix, left) => {
    const { t, start, cycles } = rig()
    start([1, 1], { ...COPY, TEIE: 1, ...addresses })
    cycles(30)
    expect([t.read('DMA1_ISR.TEIF1'), t.read('DMA1_CCR1.EN'), t.read('DMA1_CNDTR1')]).toEqual([1, 0, left])
    expect(t.irqPending('DMA1_Channel1')).toBe(true)
    expect(t.findings()).toMatchObject([
      { id: 'dma-transfer-error', message: expect.stringContaining(message), fix: expect.stringContaining(fix) },
    ])
    t.set('DMA1_CCR1', { EN: 1 })
    expect(t.read('DMA1_CCR1.EN')).toBe(0)
    t.write('DMA1_IFCR', 8)
    t.set('DMA1_CCR1', { EN: 1 })
    expect(t.read('DMA1_CCR1.EN')).toBe(1)
  })
})

describe('power modes', () => {
  const left = (t) => t.chip.dma.controllers[0].channels[0].cndtr.NDT

  it('waits in Sleep without DMA1SMEN', () => {
    const { t, start, cycles } = rig()
    start([1, 1], COPY)
    t.set('RCC_AHB1SMENR', { DMA1SMEN: 0 })
    cycles(100)
    expect(left(t)).toBe(4)
    t.set('RCC_AHB1SMENR', { DMA1SMEN: 1 })
    cycles(20)
    expect(left(t)).toBe(0)
  })

  it('loses data to an SRAM that has no clock in Sleep', () => {
    const { t, start, cycles } = rig()
    t.set('RCC_AHB2SMENR', { SRAM2SMEN: 0 })
    start([1, 1], { ...COPY, memory: 0x1000_0000 })
    cycles(30)
    expect(itemsAt(t, 0x1000_0000, 4)).not.toEqual([0xb0, 0xb1, 0xb2, 0xb3])
    expect(t.findings('dma-memory-asleep')[0].message).toContain('RCC_AHB2SMENR.SRAM2SMEN is 0')
  })

  it('stands still in Stop and goes on afterwards', () => {
    const { t, start } = rig()
    start([1, 1], { MEM2MEM: 1, count: 1000 })
    t.sleep('stop1', 'wfe')
    const before = left(t)
    t.run(0.01)
    expect([t.chip.mode, left(t)]).toEqual(['stop1', before])
    t.chip.system.signalEvent('test')
    t.run(0.01)
    expect(left(t)).toBe(0)
  })
})

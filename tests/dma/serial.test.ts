import { describe, expect, it } from 'vitest'
import { BIT, BRR, rig } from '../usart/rig'
import { itemsAt, SOURCE, startChannel, TARGET } from './rig'

function port(name, cr3) {
  const r = rig(name)
  r.t.chip.program([{ address: SOURCE, data: Uint8Array.of(1, 2, 3, 4) }])
  r.write('BRR', name === 'LPUART1' ? 256 * BRR : BRR)
  r.set('CR3', cr3)
  r.set('CR1', { TE: 1, RE: 1, UE: 1 })
  r.send = (route) => startChannel(r.t, route, { peripheral: `${name}_TDR`, memory: SOURCE, count: 4, DIR: 1, MINC: 1 })
  r.take = (route) => startChannel(r.t, route, { peripheral: `${name}_RDR`, memory: TARGET, count: 3, MINC: 1 })
  return r
}

describe('serial ports', () => {
  it.each([
    ['USART1', [1, 4, 2], [1, 5, 2]],
    ['USART1', [2, 6, 2], [2, 7, 2]],
    ['USART2', [1, 7, 2], [1, 6, 2]],
    ['USART3', [1, 2, 2], [1, 3, 2]],
    ['UART4', [2, 3, 2], [2, 5, 2]],
    ['UART5', [2, 1, 2], [2, 2, 2]],
    ['LPUART1', [2, 6, 4], [2, 7, 4]],
  ])('%s sends on %j and receives on %j', (name, tx, rx) => {
    const r = port(name, { DMAT: 1, DMAR: 1 })
    r.send(tx)
    r.take(rx)
    r.cable.write(Uint8Array.of(7, 8, 9))
    r.t.run(60 * BIT)
    expect([r.heard, itemsAt(r.t, TARGET, 3), r.t.findings()]).toEqual([[1, 2, 3, 4], [7, 8, 9], []])
  })
})

describe('dma-wrong-request', () => {
  it.each([
    [[1, 7, 0], 'C7S is 0, which selects DFSDM1_FLT3', 'Set DMA1_CSELR.C7S to 2.'],
    [[1, 6, 2], 'C6S is 2, which selects USART2_RX', 'Use DMA1 channel 7 with C7S = 2.'],
  ])('names the right route for %j', (route, message, fix) => {
    const r = port('USART2', { DMAT: 1 })
    r.send(route)
    r.t.run(60 * BIT)
    expect(r.heard).toEqual([])
    expect(r.t.findings()).toMatchObject([
      { id: 'dma-wrong-request', message: expect.stringContaining(message), fix: expect.stringContaining(fix) },
    ])
  })

  it('allows for a selection made after EN, and for a request that is simply not in use', () => {
    const r = port('USART2', { DMAT: 1, DMAR: 1 })
    r.take([1, 6, 0])
    r.t.run(BIT)
    r.t.set('DMA1_CSELR', { C6S: 2 })
    r.t.run(60 * BIT)
    expect(r.t.findings()).toEqual([])
  })
})

describe('dma-erratum', () => {
  const idle = { peripheral: SOURCE, memory: TARGET, count: 1 }

  it.each([
    [[2, 2, 3], [2, 4, 0], ['2.4.3']],
    [[1, 2, 0], [2, 4, 4], ['2.4.6']],
    [[1, 3, 0], [2, 5, 2], ['2.4.7']],
    [[1, 1, 0], [2, 4, 4], []],
  ])('%j beside %j', (one, other, errata) => {
    const { t } = rig()
    startChannel(t, one, idle)
    startChannel(t, other, idle)
    t.run(2e-3)
    expect(t.findings('dma-erratum').map(({ message }) => /erratum ([\d.]+)/.exec(message)[1])).toEqual(errata)
  })
})

import { describe, expect, it } from 'vitest'
import { bare, BIT, frame } from './rig'

const SAMPLE = BIT / 16

/** A frame at 16 samples a bit, half a sample early so that each sample is clear of the edges, with some flipped. */
function feedNoisy(r, byte, flipped) {
  const samples = [...frame(byte)].flatMap((level) => Array(16).fill(Number(level)))
  for (const [bit, sample] of flipped) samples[16 * bit + sample - 1] ^= 1
  r.feed(String(samples[0]), SAMPLE / 2)
  r.feed(samples.slice(1).join(''), SAMPLE)
  r.feed('11')
}

describe('sampling', () => {
  it('sets RXNE at sample 10 of the stop bit, with its interrupt and DMA request, and BUSY until then', () => {
    const r = bare().start({ CR1: { RXNEIE: 1 }, CR3: { DMAR: 1 } })
    r.feed(frame(0xa3).slice(0, 9))
    r.feed('1', 8.9 * SAMPLE)
    expect([r.flags('RXNE BUSY'), r.t.irqPending('USART2')]).toEqual(['BUSY', false])
    r.t.run(0.2 * SAMPLE)
    expect([r.flags('RXNE BUSY'), r.t.irqPending('USART2'), r.port.dmaRx.level]).toEqual(['RXNE', true, true])
    expect([r.read('RDR'), r.flags(), r.port.dmaRx.level]).toEqual([0xa3, '', false])
  })

  // RM0351 36.5.3: start bit detection, and the table of noise detection from sampled data.
  // prettier-ignore
  it.each([
    ['noise beside the samples', {}, [[1, 7], [1, 11], [0, 4]], 'RXNE', 0xf0],
    ['one wrong sample of three', {}, [[1, 9]], 'NF RXNE', 0xf0],
    ['two wrong samples of three', {}, [[1, 8], [1, 10]], 'NF RXNE', 0xf1],
    ['three wrong samples', {}, [[1, 8], [1, 9], [1, 10]], 'RXNE', 0xf1],
    ['one wrong early sample of the start bit', {}, [[0, 5]], 'NF RXNE', 0xf0],
    ['a wrong middle sample with ONEBIT', { ONEBIT: 1 }, [[1, 9], [2, 8]], 'RXNE', 0xf1],
    ['a low stop bit', {}, [[9, 8], [9, 9], [9, 10]], 'FE RXNE', 0xf0],
  ])('takes %s as the manual says', (_, CR3, flipped, flags, data) => {
    const r = bare().start({ CR3 })
    feedNoisy(r, 0xf0, flipped)
    expect([r.flags(), r.read('RDR')]).toEqual([flags, data])
  })

  it.each([
    ['USART2', 400, ''],
    ['LPUART1', 400 * 256, 'NF '],
  ])('drops a false start on %s and takes the frame right behind it', (name, brr, noise) => {
    const r = bare(name).start({ brr })
    r.feed('0111', BIT / 4)
    expect(r.flags('BUSY RXNE')).toBe('')
    r.feed(frame(0x5a))
    expect([r.flags(), r.read('RDR')]).toEqual([`${noise}RXNE`, 0x5a])
  })

  // RM0351 36.5.5, for 8-bit words and BRR[3:0] = 0.
  it.each([
    [0, 0, 3.75],
    [0, 1, 4.375],
    [1, 0, 2.5],
    [1, 1, 3.75],
  ])('with OVER8 = %i and ONEBIT = %i tolerates %f per cent of deviation, and not 7', (OVER8, ONEBIT, percent) => {
    const outcome = (deviation) => {
      const r = bare().start({ brr: OVER8 ? 800 : 400, CR1: { OVER8 }, CR3: { ONEBIT } })
      r.feed(`${frame(0x55)}0`, BIT / (1 + deviation / 100))
      return [r.flags(), r.read('RDR')]
    }
    for (const sign of [1, -1]) {
      expect(outcome(sign * percent)).toEqual(['RXNE', 0x55])
      expect(outcome(sign * 7)).not.toEqual(['RXNE', 0x55])
    }
  })

  it('checks the first of two stop bits on a USART and the second on the LPUART', () => {
    const flags = (name, brr) => {
      const r = bare(name).start({ brr, CR2: { STOP: 2 } })
      r.feed('0 11110000 10')
      return r.flags()
    }
    expect([flags('USART2', 400), flags('LPUART1', 400 * 256)]).toEqual(['RXNE', 'FE RXNE'])
  })
})

describe('errors', () => {
  it('keeps the parity bit in RDR and flags a wrong one', () => {
    const r = bare().start({ CR1: { PCE: 1, PEIE: 1 } })
    r.feed('0 1000110 1 1')
    expect([r.flags(), r.read('RDR'), r.t.irqPending('USART2')]).toEqual(['RXNE', 0xb1, false])
    r.feed('0 1000110 0 1')
    expect([r.flags(), r.read('RDR'), r.t.irqPending('USART2')]).toEqual(['PE RXNE', 0x31, true])
  })

  it.each([
    [0, 'ORE RXNE', 1],
    [1, 'RXNE', 2],
  ])('overruns with OVRDIS = %i', (OVRDIS, flags, kept) => {
    const r = bare().start({ CR3: { OVRDIS, EIE: 1 } })
    r.feed(frame(1) + frame(2))
    expect([r.flags(), r.read('RDR'), r.t.irqPending('USART2')]).toEqual([flags, kept, !OVRDIS])
    expect(r.ids()).toEqual(['serial-overrun'])
  })

  it('keeps a faulty character from the DMA: dropped without DDRE, held with it', () => {
    const [dropping, holding] = [0, 1].map((DDRE) => bare().start({ CR3: { DMAR: 1, DDRE } }))
    for (const r of [dropping, holding]) r.feed('0 11110000 0 1')
    expect([dropping.flags(), holding.flags(), holding.port.dmaRx.level]).toEqual(['FE', 'FE RXNE', false])
    holding.set('ICR', { FECF: 1 })
    expect(holding.port.dmaRx.level).toBe(true)
  })
})

describe('ends of messages', () => {
  it('sets IDLE once, a whole frame after the last stop bit', () => {
    const r = bare().start({ CR3: { OVRDIS: 1 } })
    r.feed(`${frame(1)} 111111111 ${frame(2)} 111111111`)
    expect(r.flags('IDLE')).toBe('')
    r.bits(1.1)
    expect(r.flags('IDLE')).toBe('IDLE')
    r.set('ICR', { IDLECF: 1 })
    r.bits(50)
    expect(r.flags('IDLE')).toBe('')
  })

  it('times out RTO bits after the stop bit, and at once if enabled late', () => {
    const r = bare().start({ RTOR: { RTO: 22 }, CR2: { RTOEN: 1 }, CR1: { RTOIE: 1 } })
    r.bits(50)
    r.feed(frame(1))
    r.bits(21.9)
    expect(r.flags('RTOF')).toBe('')
    r.bits(0.2)
    expect([r.flags('RTOF'), r.t.irqPending('USART2')]).toEqual(['RTOF', true])
    r.set('ICR', { RTOCF: 1 })
    r.set('CR2', { RTOEN: 0 })
    r.feed(frame(1))
    r.bits(30)
    expect(r.flags('RTOF')).toBe('')
    r.set('CR2', { RTOEN: 1 })
    r.bits(0.01)
    expect(r.flags('RTOF')).toBe('RTOF')
  })

  it('matches a character', () => {
    const r = bare().start({ CR2: { ADD: 0x0a } })
    r.feed(frame(0x8a))
    expect(r.flags('CMF')).toBe('')
    r.feed(frame(0x0a))
    expect(r.flags('CMF')).toBe('CMF')
  })

  it.each([
    [0, 9, ''],
    [0, 10, 'LBDF'],
    [1, 10, ''],
    [1, 11, 'LBDF'],
  ])('with LBDL = %i takes %i low bits as a LIN break or not', (LBDL, length, flags) => {
    const r = bare().start({ CR2: { LINEN: 1, LBDL } })
    r.feed(`${'0'.repeat(length)}1`)
    expect(r.flags('LBDF')).toBe(flags)
  })

  it('raises RTS while RDR is full', () => {
    const r = bare()
    r.route('PA1')
    r.start({ CR3: { RTSE: 1 } })
    const rts = () => r.watch(1, BIT, 'PA1')
    expect([rts(), (r.feed(frame(1)), rts()), (r.read('RDR'), rts())]).toEqual(['0', '1', '0'])
  })
})

describe('mute mode', () => {
  it('ends at an idle frame, without IDLE', () => {
    const r = bare().start({ CR1: { MME: 1 } })
    r.set('RQR', { MMRQ: 1 })
    expect(r.flags('RWU')).toBe('')
    r.feed(frame(1))
    r.read('RDR')
    r.set('RQR', { MMRQ: 1 })
    r.feed(frame(2))
    expect(r.flags('RWU RXNE')).toBe('RWU')
    r.bits(11)
    r.feed(frame(3))
    expect([r.flags('RWU IDLE'), r.read('RDR')]).toEqual(['', 3])
  })

  it.each([
    [0, [0x95, 2, 0xa5, 3]],
    [1, [0xa5, 3]],
  ])('with ADDM7 = %i lets through only what follows its own address', (ADDM7, expected) => {
    const r = bare().start({ CR1: { MME: 1, WAKE: 1 }, CR2: { ADD: 0x25, ADDM7 } })
    r.set('RQR', { MMRQ: 1 })
    const got = [0x25, 0x81, 1, 0x95, 2, 0xa5, 3, 0x86, 4].flatMap((byte) => {
      r.feed(frame(byte))
      return r.flags() ? [r.read('RDR')] : []
    })
    expect(got).toEqual(expected)
  })
})

describe('auto baud rate', () => {
  it.each([
    [0, 0x61],
    [1, 0x0d],
    [2, 0x7f],
    [3, 0x55],
  ])('in mode %i measures the character and receives it', (ABRMOD, byte) => {
    const r = bare().start({ CR2: { ABREN: 1, ABRMOD } })
    r.feed(frame(byte), 1 / 2500)
    expect([r.flags('ABRF ABRE FE RXNE'), r.read('RDR'), r.read('BRR')]).toEqual(['ABRF RXNE', byte, 1600])
    r.set('RQR', { ABRRQ: 1 })
    r.feed(frame(byte), 1 / 40_000)
    expect([r.read('RDR'), r.port.settings.baud]).toEqual([byte, 40_000])
  })

  it.each([
    ['too fast', 0, frame(0x55), 1 / 500_000],
    ['too slow', 0, frame(0x55), 1 / 50],
    ['not 0x55', 3, frame(0xf1) + frame(0x55), BIT],
  ])('fails on a character that is %s', (_, ABRMOD, pattern, each) => {
    const r = bare().start({ CR2: { ABREN: 1, ABRMOD } })
    r.feed(pattern, each)
    r.bits(12)
    expect([r.flags('ABRF ABRE'), r.read('BRR')]).toEqual(['ABRF ABRE', 400])
  })
})

import { describe, expect, it } from 'vitest'
import { bare, BIT, bytes, frame, plain, rig } from './rig'

function openDrainTx(r) {
  r.t.set('GPIOA_OTYPER', { OT2: 1 })
  r.t.set('GPIOA_PUPDR', { PUPD2: 1 })
  return r
}

describe('half duplex', () => {
  it('hears itself and the far end on the TX pin', () => {
    const r = openDrainTx(rig()).start({ CR3: { HDSEL: 1 } })
    r.send([0x12])
    expect([r.read('RDR'), r.heard]).toEqual([0x12, [0x12]])
    r.cable.write(bytes('ok'))
    expect([r.receive(2), r.heard]).toEqual([[0x6f, 0x6b], [0x12]])
  })

  it('lets go of the line between characters', () => {
    const r = bare().start({ CR3: { HDSEL: 1 } })
    r.write('TDR', 0x31)
    expect(r.watch(12)).toBe(`${frame(0x31)}zz`)
  })
})

describe('synchronous mode', () => {
  // RM0351 36.5.11, in half bits: start, eight data bits, stop.
  it.each([
    [{ CPOL: 0, CPHA: 0, LBCL: 1 }, '00 0101010101010101 00'],
    [{ CPOL: 0, CPHA: 1, LBCL: 0 }, '00 1010101010101000 00'],
    [{ CPOL: 1, CPHA: 0, LBCL: 0 }, '11 1010101010101011 11'],
  ])('clocks with %o', (clock, pattern) => {
    const r = bare()
    r.route('PA4')
    r.start({ CR2: { CLKEN: 1, ...clock } }).write('TDR', 0)
    expect(r.watch(20, BIT / 2, 'PA4')).toBe(plain(pattern))
  })

  it('receives while it sends, and only then', () => {
    const r = bare().start({ CR2: { CLKEN: 1 } })
    r.feed(frame(0x11))
    expect(r.flags()).toBe('')
    r.write('TDR', 0)
    r.feed('1 01100101 0')
    expect([r.flags(), r.read('RDR')]).toEqual(['RXNE', 0xa6])
  })
})

describe('IrDA', () => {
  it.each([
    ['3/16 of a bit', 0, 18.75],
    ['three low-power periods', 1, 1.5],
  ])('sends each 0 as a pulse of %s', (_, IRLP, width) => {
    const r = bare().start({ CR3: { IREN: 1, IRLP }, GTPR: { PSC: 2 } })
    const edges = r.edges()
    r.send([0xfd])
    expect(edges.map((edge) => edge - edges[0])).toEqual([0, width, 200, 200 + width])
  })

  it('takes each low pulse as a 0', () => {
    const r = bare().start({ CR3: { IREN: 1 }, GTPR: { PSC: 1 } })
    r.feed(
      frame(0x9c).replace(/./g, (bit) => (bit === '0' ? '01111' : '11111')),
      BIT / 5,
    )
    expect([r.flags(), r.read('RDR')]).toEqual(['RXNE', 0x9c])
  })
})

describe('smartcard mode', () => {
  const card = (CR3 = {}, rest = {}) =>
    openDrainTx(bare()).start({ CR1: { M0: 1, PCE: 1 }, CR2: { STOP: 3 }, CR3: { SCEN: 1, NACK: 1, ...CR3 }, ...rest })
  const answer = (r, pattern) => {
    r.feed(pattern, BIT, 'PA2')
    r.t.drive('PA2', 'z')
  }

  it('clocks the card at fCK / 2 PSC, and delays TC by the guard time', () => {
    const r = card({}, { CR2: { STOP: 3, CLKEN: 1 }, GTPR: { PSC: 5, GT: 16 } })
    r.route('PA4')
    const edges = r.edges('PA4')
    r.write('TDR', 0x3b)
    r.bits(11.5 + 15.9)
    expect([edges[2] - edges[0], r.flags('TC')]).toEqual([2.5, ''])
    r.bits(0.2)
    expect(r.flags('TC FE')).toBe('TC')
  })

  it('repeats a refused character SCARCNT times, and then flags it', () => {
    const r = card({ SCARCNT: 2 })
    r.write('TDR', 0x3b)
    for (let attempt = 0; attempt < 3; attempt++) {
      expect(r.watch(10) + r.flags('FE')).toBe(plain('0 11011100 1'))
      r.bits(0.5)
      answer(r, '0')
      r.bits(1)
    }
    expect(r.watch(5) + r.flags('FE')).toBe('11111FE')
  })

  it('refuses a character with wrong parity, and counts a block', () => {
    const r = card({ SCARCNT: 3 }, { RTOR: { BLEN: 1 } })
    answer(r, '0 11011100 0')
    expect(r.watch(4, BIT / 2) + r.flags()).toBe('1001')
    for (let count = 1; count <= 5; count++) {
      answer(r, '0 11011100 1')
      expect(r.watch(2) + r.flags('PE RXNE EOBF')).toBe(count < 5 ? '11RXNE' : '11RXNE EOBF')
      expect(r.read('RDR') & 0xff).toBe(0x3b)
    }
  })
})

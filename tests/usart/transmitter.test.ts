import { describe, expect, it } from 'vitest'
import { bare, BIT, frame, PINS, plain, rig } from './rig'

describe('baud rate', () => {
  // RM0351 36.5.4 and 37.4.4, with a 4 MHz kernel clock.
  it.each([
    ['fCK / USARTDIV', 'USART2', 0x1a1, {}, 4e6 / 0x1a1],
    ['2 fCK / USARTDIV with OVER8', 'USART2', 0x341, { OVER8: 1 }, 8e6 / 0x342],
    ['256 fCK / LPUARTDIV', 'LPUART1', 0x1a0ab, {}, (256 * 4e6) / 0x1a0ab],
  ])('is %s', (_, name, brr, CR1, baud) => {
    const r = bare(name).start({ brr, CR1 })
    const edges = r.edges()
    r.send(Array(40).fill(0x55))
    expect(edges).toHaveLength(400)
    expect(Math.abs(edges[399] - edges[0] - (399 * 1e6) / baud)).toBeLessThan(0.25)
    expect(r.port.settings.baud).toBeCloseTo(baud, 6)
  })

  it('follows a change of the kernel clock in mid-frame', () => {
    const r = bare().start()
    const edges = r.edges()
    r.write('TDR', 0x55)
    r.bits(4.5)
    r.t.set('RCC_CFGR', { PPRE1: 4 })
    r.bits(14)
    const lengths = edges.slice(1).map((edge, i) => Math.round(edge - edges[i]))
    expect(lengths).toEqual([100, 100, 100, 100, 150, 200, 200, 200, 200])
    expect(r.port.settings.baud).toBe(5000)
  })

  it('freezes the line while the kernel clock is stopped, and says so', () => {
    const r = bare().start()
    r.write('TDR', 0x55)
    expect(r.watch(2)).toBe('01')
    r.bits(0.25)
    r.t.set('RCC_APB1ENR1', { USART2EN: 0 })
    expect(r.watch(20)).toBe('0'.repeat(20))
    r.t.enable('USART2')
    expect(r.watch(9)).toBe('010101011')
    expect(r.ids()).toEqual(['serial-clock-stopped'])
  })
})

describe('frames', () => {
  it.each([
    ['8N1', {}, 0x31, '0 10001100 1'],
    ['9N1', { CR1: { M0: 1 } }, 0x131, '0 100011001 1'],
    ['7N1', { CR1: { M1: 1 } }, 0xb1, '0 1000110 1'],
    ['7E1', { CR1: { PCE: 1 } }, 0x31, '0 1000110 1 1'],
    ['8O1', { CR1: { M0: 1, PCE: 1, PS: 1 } }, 0x131, '0 10001100 0 1'],
    ['8N2', { CR2: { STOP: 2 } }, 0x31, '0 10001100 11'],
    ['MSB first', { CR2: { MSBFIRST: 1 } }, 0x31, '0 00110001 1'],
    ['inverted data', { CR2: { DATAINV: 1 } }, 0x31, '0 01110011 1'],
    ['an inverted pin', { CR2: { TXINV: 1 } }, 0x31, '1 01110011 0'],
  ])('go out back to back in %s', (_, setup, character, pattern) => {
    const r = bare().start(setup)
    r.write('TDR', character)
    r.t.run(1e-6)
    r.write('TDR', character)
    expect(r.watch(2 * plain(pattern).length)).toBe(plain(pattern).repeat(2))
    expect(r.ids()).toEqual([])
  })

  it('go out on the RX pin with SWAP', () => {
    const r = bare()
    r.t.drive('PA3', 'z')
    r.start({ CR2: { SWAP: 1 } }).write('TDR', 0x31)
    expect(r.watch(10, BIT, 'PA3')).toBe(frame(0x31))
    expect(r.t.pin('PA2').floating).toBe(true)
  })

  it('wait for the idle frame that TE sends, and again after a pulse on TE', () => {
    const r = bare()
    r.write('BRR', 400)
    expect(r.watch(1)).toBe('z')
    r.set('CR1', { UE: 1, TE: 1, RE: 1 })
    expect(r.flags('TEACK REACK')).toBe('')
    r.write('TDR', 0)
    expect(r.watch(12)).toBe('111111111100')
    expect(r.flags('TEACK REACK')).toBe('TEACK REACK')
    r.set('CR1', { TE: 0 })
    r.set('CR1', { TE: 1 })
    r.write('TDR', 0)
    expect(r.watch(19)).toBe(plain('0000000 1 1111111111 0'))
  })

  it('are finished when TE is cleared, and cut short when UE is', () => {
    const r = bare().start()
    r.write('TDR', 0)
    r.bits(1)
    r.set('CR1', { TE: 0 })
    expect(r.watch(10)).toBe('000000001z')
    expect(r.flags('TEACK TC')).toBe('TC')
    r.set('CR1', { TE: 1 })
    r.write('TDR', 0)
    r.bits(12)
    r.set('CR1', { UE: 0 })
    expect(r.watch(1)).toBe('z')
    expect(r.read('ISR')).toBe(0xc0)
  })

  it.each([
    ['10 bits', {}, 10],
    ['11 bits with 9-bit words', { CR1: { M0: 1 } }, 11],
    ['13 bits in LIN mode', { CR2: { LINEN: 1 } }, 13],
  ])('give way to a break of %s and two stop bits', (_, setup, length) => {
    const r = bare().start(setup)
    r.set('RQR', { SBKRQ: 1 })
    r.write('TDR', 0xff)
    expect(r.watch(length) + r.flags('SBKF')).toBe('0'.repeat(length) + 'SBKF')
    expect(r.watch(4) + r.flags('SBKF')).toBe('1101')
  })
})

describe('flags', () => {
  it('raise TXE as the character starts and TC after its stop bit, each with its interrupt and request', () => {
    const r = bare().start({ CR3: { DMAT: 1 } })
    r.write('TDR', 1)
    expect([r.flags('TXE TC'), r.port.dmaTx.level]).toEqual(['', false])
    r.set('CR1', { TCIE: 1 })
    r.bits(9.99)
    expect([r.flags('TXE TC'), r.port.dmaTx.level, r.t.irqPending('USART2')]).toEqual(['TXE', true, false])
    r.bits(0.02)
    expect([r.flags('TXE TC'), r.t.irqPending('USART2')]).toEqual(['TXE TC', true])
    r.set('ICR', { TCCF: 1 })
    expect(r.flags('TXE TC')).toBe('TXE')
  })

  it('say why they are stuck', () => {
    const r = rig('LPUART1', { routed: false })
    const why = (flag) => r.port.isr.fields.find(({ name }) => name === flag).stuck()
    expect(why('TC')).toBe('LPUART1_CR1.UE is 0')
    r.t.set('RCC_CCIPR', { LPUART1SEL: 3 })
    r.start({ brr: 0x369 })
    expect(r.flags('TEACK REACK')).toBe('')
    expect(why('TEACK')).toBe('the kernel clock of LPUART1 (LSE) is stopped')
    r.t.set('RCC_CCIPR', { LPUART1SEL: 0 })
    expect([why('TC'), why('RXNE')]).toEqual([undefined, 'no pin is routed to LPUART1_RX'])
  })
})

describe('flow control', () => {
  it('holds the next character while CTS is high', () => {
    const r = bare()
    r.t.drive('PA0', 0)
    r.route('PA0')
    r.start({ CR3: { CTSE: 1, CTSIE: 1 } }).write('TDR', 0)
    r.bits(1)
    r.write('TDR', 0)
    expect(r.flags('CTS CTSIF')).toBe('CTS')
    r.t.drive('PA0', 1)
    expect(r.watch(14)).toBe('00000000111111')
    expect([r.flags('CTS CTSIF TXE TC'), r.t.irqPending('USART2')]).toEqual(['CTSIF', true])
    r.t.drive('PA0', 0)
    expect(r.watch(10)).toBe(frame(0))
  })

  it('asserts DE for DEAT and DEDT sample times around a burst', () => {
    const r = bare()
    r.route('PA1')
    r.start({ CR1: { DEAT: 8, DEDT: 20 }, CR3: { DEM: 1 } })
    const [de, tx] = [r.edges('PA1'), r.edges()]
    r.send([0xff, 0xff])
    r.bits(3)
    expect([de.length, tx[0] - de[0], de[1] - tx[0]]).toEqual([2, 50, 2000 + 125])
  })
})

describe('mistakes', () => {
  it('ignore a change of a locked field', () => {
    const r = bare().start()
    r.write('BRR', 100)
    r.set('CR1', { M0: 1, TCIE: 1 })
    expect([r.read('BRR'), r.read('CR1.M0'), r.read('CR1.TCIE')].map(Number)).toEqual([400, 0, 1])
    expect(r.t.findings('write-ignored')[0].message).toContain('USART2_BRR (BRR) while USART2_CR1.UE is set')
  })

  it('lose a character that is overwritten in TDR', () => {
    const r = rig().start()
    r.write('TDR', 1)
    r.bits(1)
    r.write('TDR', 2)
    r.write('TDR', 3)
    r.until('TC')
    expect([r.heard, r.ids()]).toEqual([[1, 3], ['serial-lost-write']])
  })

  it('are heard by nobody on a pin with the wrong alternate function', () => {
    const r = rig()
    r.route(PINS.USART2.tx, 8)
    r.start().send([1])
    expect([r.heard, r.ids()]).toEqual([[], ['no-pin']])
  })
})

it('leaves out what a port lacks', () => {
  const writable = (name) => {
    const r = bare(name)
    return ['CR3', 'CR2', 'BRR', 'GTPR', 'RTOR'].map((register, i) => {
      const address = r.t.chip.bus.mappings.find(({ device }) => device.name === name).base + [8, 4, 12, 16, 20][i]
      r.t.chip.bus.write(address, -1, 4)
      return (r.t.chip.bus.read(address, 4) >>> 0).toString(16)
    })
  }
  expect(writable('USART1')).toEqual(['feffff', 'ffffff70', 'ffff', 'ffff', 'ffffffff'])
  expect(writable('LPUART1')).toEqual(['f0f7c9', 'ff0fb010', 'fffff', '0', '0'])
})

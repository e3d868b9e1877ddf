import { describe, expect, it } from 'vitest'
import { BIT, rig } from './rig'

const SOURCES = { PCLK: 0, HSI16: 2, LSE: 3 }

/** A port at about 9600 baud whose chip has gone into a Stop mode, with HSI16 off. */
function asleep(name, source, mode, { CR1 = {}, CR2 = {}, CR3 = {} }) {
  const r = rig(name)
  const { t } = r
  const hertz = { PCLK: 4e6, HSI16: 16e6, LSE: 32_768 }[source]
  t.enable('PWR')
  t.set('PWR_CR1', { DBP: 1 })
  t.set('RCC_BDCR', { LSEON: source === 'LSE' })
  t.set('RCC_CR', { HSION: source === 'HSI16' })
  t.set('RCC_CCIPR', { [`${name}SEL`]: SOURCES[source] })
  t.run(3)
  r.start({ brr: Math.round(((name === 'LPUART1' ? 256 : 1) * hertz) / 9600), CR1: { UESM: 1, ...CR1 }, CR2, CR3 })
  t.enableIrq(name)
  t.sleep(mode)
  expect(t.chip.mode).toBe(mode)
  return { ...r, hsi: t.chip.system.clock('HSI16'), stopped: () => t.chip.mode === mode }
}

describe('wake-up from Stop', () => {
  it.each([
    ['USART1', 'HSI16', 'stop0'],
    ['UART5', 'HSI16', 'stop1'],
    ['LPUART1', 'HSI16', 'stop2'],
    ['LPUART1', 'LSE', 'stop2'],
  ])('by RXNE of %s on %s in %s keeps the character', (name, source, mode) => {
    const r = asleep(name, source, mode, { CR1: { RXNEIE: 1 } })
    expect(r.hsi.running).toBe(false)
    r.cable.write(Uint8Array.of(0x53))
    r.bits(18)
    expect([r.stopped(), r.hsi.running]).toEqual([true, source === 'HSI16'])
    r.bits(4)
    expect([r.stopped(), r.flags(), r.read('RDR'), r.ids()]).toEqual([false, 'RXNE', 0x53, []])
  })

  it('by the start bit comes before the character, which still arrives', () => {
    const r = asleep('USART2', 'HSI16', 'stop1', { CR3: { WUS: 2, WUFIE: 1 } })
    r.cable.write(Uint8Array.of(0x53))
    r.bits(12)
    expect([r.stopped(), r.flags('WUF RXNE')]).toEqual([false, 'WUF'])
    expect(r.receive(1)).toEqual([0x53])
  })

  it('by address sleeps through other addresses, with HSI16 off again', () => {
    const r = asleep('USART2', 'HSI16', 'stop1', {
      CR1: { MME: 1, WAKE: 1 },
      CR2: { ADD: 0x29, ADDM7: 1 },
      CR3: { WUFIE: 1 },
    })
    r.cable.write(Uint8Array.of(0xa8, 0x29))
    r.bits(50)
    expect([r.stopped(), r.hsi.running]).toEqual([true, false])
    r.cable.write(Uint8Array.of(0xa9))
    r.bits(12)
    expect([r.stopped(), r.flags('WUF RXNE'), r.read('RDR')]).toEqual([false, 'WUF RXNE', 0xa9])
  })

  it('keeps HSI16 on with UCESM', () => {
    expect(asleep('LPUART1', 'HSI16', 'stop2', { CR3: { UCESM: 1 } }).hsi.running).toBe(true)
  })

  it.each([
    ['in Stop 2', 'HSI16', 'stop2', 1],
    ['on PCLK', 'PCLK', 'stop1', 1],
    ['without UESM', 'HSI16', 'stop1', 0],
  ])('does not come from a USART %s, and a finding says why', (_, source, mode, UESM) => {
    const r = asleep('USART2', source, mode, { CR1: { RXNEIE: 1, UESM } })
    r.cable.write(Uint8Array.of(0x53))
    r.t.run(50 * BIT)
    expect([r.stopped(), r.hsi.running]).toEqual([true, false])
    expect(r.t.findings('serial-clock-stopped')[0].message).toContain('sees a start bit')
  })
})

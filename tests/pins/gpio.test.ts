import { describe, expect, it } from 'vitest'
import { toGround, toVdd, toVolts } from '../../main/emulator/kernel/drive'
import { bareChip } from '../support/chip'

function setUp(options = {}) {
  const t = bareChip(options)
  t.enable('GPIOA', 'GPIOB', 'GPIOC', 'GPIOG', 'GPIOH', 'PWR')
  return t
}

describe('GPIO registers', () => {
  it('resets to analog, but for the debug pins', () => {
    const t = setUp()
    const words = ['GPIOA_MODER', 'GPIOA_OSPEEDR', 'GPIOA_PUPDR', 'GPIOB_MODER', 'GPIOB_PUPDR', 'GPIOC_MODER']
    expect(words.map((name) => t.read(name) >>> 0)).toEqual([
      0xabffffff, 0x0c000000, 0x64000000, 0xfffffebf, 0x100, 0xffffffff,
    ])
    expect(t.read('GPIOH_MODER')).toBe(0xf)
    expect(t.read('GPIOA_IDR')).toBe(0xa000)
    expect(t.read('GPIOB_IDR')).toBe(0x10)
    expect(t.chip.pads.get('PA13').function).toBe('JTMS_SWDIO, pull-up')
  })

  it('drives from ODR, BSRR and BRR, and setting wins', () => {
    const t = setUp()
    t.write('GPIOC_MODER', 0xffffff55)
    t.write('GPIOC_ODR', 0b0011)
    t.write('GPIOC_BSRR', 0b0101_0000_0000_0000_0100)
    expect(t.read('GPIOC_ODR')).toBe(0b0110)
    t.write('GPIOC_BRR', 0b0010)
    expect([0, 1, 2, 3].map((bit) => t.pin(`PC${bit}`).volts)).toEqual([0, 0, expect.closeTo(3.3), 0])
    expect([t.read('GPIOC_IDR'), t.read('GPIOC_BSRR'), t.read('GPIOC_BRR')]).toEqual([0b0100, 0, 0])
  })

  it('takes halfword writes to either half of BSRR', () => {
    const t = setUp()
    t.chip.bus.write(0x4800_0818, 0x0003, 2)
    t.chip.bus.write(0x4800_081a, 0x0001, 2)
    expect(t.read('GPIOC_ODR')).toBe(2)
  })

  it('keeps ODR off the pin until it is an output', () => {
    const t = setUp()
    t.write('GPIOC_BSRR', 1)
    expect(t.pin('PC0').floating).toBe(true)
    t.set('GPIOC_MODER', { MODE0: 1 })
    expect(t.pin('PC0').level).toBe(true)
  })

  it('only sinks in open drain, and reads the wire', () => {
    const t = setUp()
    t.set('GPIOC_OTYPER', { OT0: 1 })
    t.set('GPIOC_MODER', { MODE0: 1 })
    t.write('GPIOC_ODR', 1)
    expect([t.pin('PC0').floating, t.read('GPIOC_IDR')]).toEqual([true, 0])
    t.set('GPIOC_PUPDR', { PUPD0: 1 })
    expect(t.read('GPIOC_IDR')).toBe(1)
    t.drive('PC0', 0)
    t.run(1e-3)
    expect([t.read('GPIOC_IDR'), t.read('GPIOC_ODR')]).toEqual([0, 1])
    expect(t.chip.pads.get('PC0').function).toBe('output, open drain, pull-up')
    expect(t.findings('pin-conflict')).toEqual([])
  })

  it('pulls with 40 kΩ', () => {
    const t = setUp()
    t.set('GPIOC_MODER', { MODE0: 0 })
    t.set('GPIOC_PUPDR', { PUPD0: 1 })
    t.pin('PC0').driver('resistor').set(toGround(10e3))
    expect(t.pin('PC0').volts).toBeCloseTo(0.66)
    expect(t.read('GPIOC_IDR')).toBe(0)
  })

  it('has no input buffer and no pull in analog mode', () => {
    const t = setUp()
    t.set('GPIOC_PUPDR', { PUPD0: 1 })
    expect(t.pin('PC0').floating).toBe(true)
    t.drive('PC0', 1)
    const pad = t.chip.pads.get('PC0')
    expect([t.read('GPIOC_IDR'), pad.inputEnabled, pad.analogSwitch]).toEqual([0, false, false])
    t.set('GPIOC_ASCR', { ASC0: 1 })
    t.set('GPIOC_MODER', { MODE0: 0 })
    expect([t.read('GPIOC_IDR'), pad.inputEnabled, pad.analogSwitch]).toEqual([1, true, true])
  })

  it('lets go of its pins when the RCC resets it', () => {
    const t = setUp()
    t.set('GPIOC_MODER', { MODE0: 1 })
    t.set('RCC_AHB2RSTR', { GPIOCRST: 1 })
    expect(t.pin('PC0').floating).toBe(true)
  })

  it('cuts off PG2 to PG15 until IOSV is set', () => {
    const t = setUp()
    t.set('GPIOG_MODER', { MODE1: 1, MODE2: 1 })
    t.write('GPIOG_ODR', 0b110)
    t.run(0.1)
    expect([t.read('GPIOG_IDR'), t.pin('PG2').floating]).toEqual([0b010, true])
    expect(t.findings('isolated-pin').map((found) => found.subject)).toEqual(['PG2'])
    t.set('PWR_CR2', { IOSV: 1 })
    expect(t.read('GPIOG_IDR')).toBe(0b110)
  })
})

describe('the lock', () => {
  const key = [0x1_0001, 0x0_0001, 0x1_0001]

  it('freezes the settings of its pins, but not their data, until a reset', () => {
    const t = setUp()
    t.set('GPIOC_MODER', { MODE0: 1 })
    for (const word of key) t.write('GPIOC_LCKR', word)
    expect([t.read('GPIOC_LCKR'), t.read('GPIOC_LCKR')]).toEqual([1, 0x1_0001])
    for (const name of ['OTYPER', 'OSPEEDR', 'PUPDR', 'AFRL', 'ODR']) t.write(`GPIOC_${name}`, 0xff)
    t.write('GPIOC_MODER', 0)
    t.write('GPIOC_LCKR', 0)
    const names = ['MODER', 'OTYPER', 'OSPEEDR', 'PUPDR', 'AFRL', 'ODR', 'LCKR']
    expect(names.map((name) => t.read(`GPIOC_${name}`))).toEqual([1, 0xfe, 0xfc, 0xfc, 0xf0, 0xff, 0x1_0001])
    t.set('RCC_AHB2RSTR', { GPIOCRST: 1 })
    t.set('RCC_AHB2RSTR', { GPIOCRST: 0 })
    expect(t.read('GPIOC_LCKR')).toBe(0)
  })

  it.each([
    ['other pins', [0x1_0001, 0x0_0003, 0x1_0001]],
    ['a missing write', [0x1_0001, 0x1_0001]],
    ['the wrong order', [0x0_0001, 0x1_0001, 0x0_0001]],
  ])('stays open after a key with %s', (_, words) => {
    const t = setUp()
    for (const word of words) t.write('GPIOC_LCKR', word)
    t.read('GPIOC_LCKR')
    t.write('GPIOC_MODER', 0)
    expect([t.read('GPIOC_LCKR.LCKK'), t.read('GPIOC_MODER')].map(Number)).toEqual([0, 0])
  })
})

describe('pin-conflict', () => {
  it('reports an output that fights an outside level', () => {
    const t = setUp()
    t.pin('PC0').driver('a jumper').set(toGround())
    t.set('GPIOC_MODER', { MODE0: 1 })
    t.run(1e-3)
    expect(t.findings('pin-conflict')).toEqual([])
    t.write('GPIOC_BSRR', 1)
    t.run(1e-3)
    expect(t.findings('pin-conflict')[0].message).toMatch(/GPIOC_ODR.OD0.*drives high against 0.00 V from a jumper/)
    expect(t.read('GPIOC_IDR')).toBe(0)
  })

  it('passes over an ordinary load and a brief overlap', () => {
    const t = setUp()
    t.set('GPIOC_MODER', { MODE0: 1, MODE1: 1 })
    t.pin('PC0').driver('load').set(toVdd(330))
    t.drive('PC1', 1)
    t.run(1e-6)
    t.drive('PC1', 'z')
    t.run(1e-3)
    expect(t.findings('pin-conflict')).toEqual([])
  })
})

describe('what overrides GPIO', () => {
  it('gives a pad to the function of highest priority, and back', () => {
    const t = setUp()
    const tamper = t.chip.pads.additional('RTC_TAMP1')
    const out = t.chip.pads.additional('RTC_OUT')
    const pad = t.chip.pads.get('PC13')
    t.set('GPIOC_MODER', { MODE13: 1 })
    tamper.take({ input: true, pull: 'up' })
    expect([pad.function, pad.level]).toEqual(['RTC_TAMP1, pull-up', true])
    out.set(false)
    out.take({ pull: 'none' })
    t.write('GPIOC_BSRR', 1 << 13)
    expect([pad.function, pad.net.volts]).toEqual(['RTC_OUT', 0])
    out.release()
    tamper.release()
    expect([pad.function, pad.level]).toEqual(['output', true])
  })

  it('puts an analog source on a pin', () => {
    const t = setUp()
    const source = t.chip.pads.additional('ADC1_IN9')
    source.take()
    source.drive(toVolts(1.2, 100))
    expect(t.pin('PA4').volts).toBeCloseTo(1.2)
  })

  it('floats every pin in Standby, but for the pulls of PWR', () => {
    const t = setUp()
    t.set('GPIOC_MODER', { MODE0: 1, MODE1: 1, MODE2: 1 })
    t.write('PWR_PUCRC', 0b110)
    t.write('PWR_PDCRC', 0b100)
    t.set('PWR_CR3', { APC: 1 })
    t.sleep('standby')
    expect(['PC0', 'PA13', 'PC1', 'PC2'].map((pin) => t.pin(pin).volts)).toEqual([NaN, NaN, expect.closeTo(3.3), 0])
    expect(t.chip.pads.get('PA13').inputEnabled).toBe(false)
  })
})

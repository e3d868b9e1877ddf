import { describe, expect, it } from 'vitest'
import { periodOf } from '../../main/emulator/kernel/time'
import { pinsOf } from '../../main/emulator/peripherals/gpio/packages'
import { bareChip } from '../support/chip'

/** SPI2_SCK is AF5 of PB10, PB13 and PD1 (DS10198, table of alternate functions). */
function setUp(options = {}) {
  const t = bareChip(options)
  const route = (pin, number) => {
    const [port, bit] = [`GPIO${pin[1]}`, Number(pin.slice(2))]
    t.set(`${port}_AFR${bit < 8 ? 'L' : 'H'}`, { [`AFSEL${bit}`]: number })
    t.set(`${port}_MODER`, { [`MODE${bit}`]: 2 })
  }
  const wave = (period) => ({
    start: t.world.scheduler.instant,
    unit: periodOf(1000),
    level: false,
    edges: [1, 2],
    period,
  })
  return { t, route, wave, signal: t.chip.pads.signal('SPI2_SCK') }
}

it('has as many I/Os in each package as the datasheet says', () => {
  expect(['LQFP64', 'LQFP100', 'LQFP144'].map((name) => pinsOf(name).length)).toEqual([51, 82, 114])
})

describe('a signal', () => {
  it('reaches only pins with its number, and all of them', () => {
    const { t, route, signal } = setUp()
    t.enable('GPIOB', 'GPIOD')
    const routings = []
    signal.onRoute(() => routings.push(signal.pins.join()))
    signal.set(true)
    route('PB10', 5)
    route('PB13', 6)
    route('PD1', 5)
    expect(['PB10', 'PB13', 'PD1'].map((pin) => t.pin(pin).floating)).toEqual([false, true, false])
    expect(routings).toEqual(['PB10', 'PB10,PD1'])
    expect(t.chip.pads.get('PD1').function).toBe('SPI2_SCK')
    signal.release()
    expect(t.pin('PB10').floating).toBe(true)
  })

  it('passes a wave through whole, to a pin routed while it plays', () => {
    const { t, route, wave, signal } = setUp()
    t.enable('GPIOB')
    const clock = wave(2)
    signal.play(clock)
    t.run(1.5e-3)
    route('PB10', 5)
    expect(t.pin('PB10').wave).toBe(clock)
    expect(t.read('GPIOB_IDR.ID10')).toBeTruthy()
    t.run(1e-3)
    expect(t.read('GPIOB_IDR.ID10')).toBeFalsy()
  })

  it('hears edges, those from routing too, only while it listens', () => {
    const { t, route, signal } = setUp()
    t.enable('GPIOB')
    const edges = []
    signal.onEdge((level) => edges.push(level))
    signal.listen(true)
    t.drive('PB10', 1)
    expect(signal.level).toBe(false)
    route('PB10', 5)
    t.drive('PB10', 0)
    signal.listen(false)
    t.drive('PB10', 1)
    expect([edges, signal.level]).toEqual([[true, false], true])
  })

  it('obeys open drain, except where the errata sheet says that it does not', () => {
    const { t, route, signal } = setUp()
    t.enable('GPIOB')
    t.set('GPIOB_OTYPER', { OT10: 1, OT11: 1 })
    route('PB10', 5)
    route('PB11', 8)
    signal.set(true)
    t.chip.pads.signal('LPUART1_TX').set(true)
    expect([t.pin('PB10').floating, t.pin('PB11').floating]).toEqual([true, false])
  })

  it('is not masked by a released signal on the same number', () => {
    const { t, route } = setUp()
    t.enable('GPIOA')
    route('PA1', 7)
    t.chip.pads.signal('USART2_RTS').release()
    t.chip.pads.signal('USART2_DE').set(false)
    expect(t.pin('PA1').volts).toBe(0)
  })
})

describe('no-pin', () => {
  it.each([
    ['a wrong number', ({ route }) => route('PB13', 4), 'PB13 selects AF4 (I2C2_SCL), not AF5'],
    ['a wrong mode', ({ t }) => t.set('GPIOB_AFRH', { AFSEL13: 5 }), 'PB13 has AF5 but is in analog mode'],
    ['a port with no clock', ({ route }) => route('PD1', 5), 'GPIOD ignores writes while RCC_AHB2ENR.GPIODEN is 0'],
    ['a clock that came late', ({ t, route }) => (route('PD1', 5), t.enable('GPIOD')), 'GPIOD was written before'],
  ])('names %s', (_, mistake, cause) => {
    const rig = setUp()
    rig.t.enable('GPIOB')
    mistake(rig)
    rig.signal.expectPin()
    rig.t.run(0.1)
    const [{ message }] = rig.t.findings('no-pin')
    expect(message).toContain(cause)
    expect(message).toContain('PB10 (AF5), PB13 (AF5), PD1 (AF5)')
  })

  it('names a pin that the package lacks', () => {
    const { t, route, signal } = setUp({ package: 'LQFP64' })
    t.enable('GPIOD')
    route('PD1', 5)
    signal.expectPin()
    t.run(0.1)
    expect(t.findings('no-pin')[0].message).toMatch(/PD1 is not on the LQFP64 package.*PB13 \(AF5\)\.$/)
  })

  it('waits for firmware that routes the pin afterwards', () => {
    const { t, route, wave, signal } = setUp()
    signal.play(wave(2))
    signal.expectPin()
    t.run(5e-3)
    t.enable('GPIOB')
    route('PB10', 5)
    t.run(0.1)
    expect(t.findings('no-pin')).toEqual([])
  })

  it('does not wait once a frame is lost', () => {
    const { t, wave, signal } = setUp()
    signal.expectPin()
    signal.play(wave(0))
    expect(t.findings('no-pin')).toHaveLength(1)
  })
})

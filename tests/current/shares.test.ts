import { describe, expect, test } from 'vitest'
import { BOARDS } from '../../main/boards/catalog'
import { sine } from '../../main/emulator/kernel/analog/shape'
import { toGround, toShape } from '../../main/emulator/kernel/drive'
import { periodOf } from '../../main/emulator/kernel/time'
import { boot } from '../pins/support'
import { bareChip } from '../support/chip'
import { compile } from '../support/firmware'
import { expectWithin } from './support'

/** Asleep on the MSI at 4 MHz, in Range 1. */
function sleeper() {
  const t = bareChip({ package: 'LQFP64' })
  t.context.supply.set({ vdd: 3 })
  const { current } = t.chip
  return Object.assign(t, { current, microamps: (name) => current.ampsOf(name) * 1e6 })
}

const pinRanges = (t) => t.current.draw.unknowns.filter(({ pins }) => pins)

describe('clocks', () => {
  test('a block draws with its bus clock, its kernel clock and its bridge', () => {
    const t = sleeper()
    const before = t.current.amps
    t.set('RCC_CFGR', { PPRE1: 4 })
    t.enable('USART2', 'TIM2')
    expect(t.microamps('USART2')).toBeCloseTo((1.4 + 4.1) * 2)
    expect(t.microamps('TIM2')).toBeCloseTo(6.8 * 4)
    expect((t.current.amps - before) * 1e6).toBeCloseTo((1.4 + 4.1) * 2 + 6.8 * 4 + 0.9 * 2)
    t.set('RCC_CR', { HSION: 1 })
    t.set('RCC_CCIPR', { USART2SEL: 2 })
    t.run(1e-4)
    expect([t.microamps('USART2'), t.microamps('HSI16')]).toEqual([expect.closeTo(1.4 * 2 + 4.1 * 16), 155])
    t.enable('PWR')
    t.set('PWR_CR1', { VOS: 2 })
    expect(t.microamps('TIM2')).toBeCloseTo(5.7 * 4)
  })

  test('blocks that share an enable bit count once', () => {
    const t = sleeper()
    const before = t.current.amps
    t.enable('ADC1', 'SYSCFG')
    expect((t.current.amps - before) * 1e6).toBeCloseTo((5.5 + 0.6 + 1.0) * 4)
  })

  test('Sleep has the clocks of the memories as a range until their SMEN bits are cleared', () => {
    const t = sleeper()
    const range = () => t.current.draw.unknowns.find(({ name }) => name === 'Memory clocks in Sleep')
    const before = t.current.amps
    expect(range().highAmps * 1e6).toBeCloseTo(24.8 + 3.6 + 6.4)
    t.set('RCC_AHB1SMENR', { FLASHSMEN: 0, SRAM1SMEN: 0 })
    t.set('RCC_AHB2SMENR', { SRAM2SMEN: 0 })
    expect([range(), t.current.amps]).toEqual([undefined, before])
  })

  test('Sleep has the bus matrix with a DMA', () => {
    const t = sleeper()
    expect(t.microamps('Bus matrix')).toBe(0)
    t.enable('DMA1')
    expect(t.microamps('Bus matrix')).toBeCloseTo(18)
  })

  test('a locked port draws half', () => {
    const t = sleeper()
    t.enable('GPIOC')
    for (const key of [0x1ffff, 0xffff, 0x1ffff]) t.write('GPIOC_LCKR', key)
    t.read('GPIOC_LCKR')
    expect(t.microamps('GPIOC')).toBeCloseTo((4.5 * 4) / 2)
  })

  test('the breakdown has its largest share first, names every source and adds up', () => {
    const t = sleeper()
    t.enable('GPIOA', 'TIM1', 'LPUART1', 'PWR')
    t.set('PWR_CR2', { PVDE: 1 })
    const { shares, amps } = t.current.draw
    const values = shares.map((share) => share.amps)
    expect(values).toEqual([...values].sort((a, b) => b - a))
    expect(values.reduce((a, b) => a + b)).toBe(amps)
    expect(new Set(shares.map(({ source }) => source))).toEqual(new Set(['T42', 'T51', 'T60', 'T25']))
  })

  test('a state that comes back is the same object', () => {
    const t = sleeper()
    const first = t.current.draw
    t.enable('TIM2')
    expect(t.current.draw).not.toBe(first)
    t.write('RCC_APB1ENR1', 0)
    expect(t.current.draw).toBe(first)
  })
})

describe('assumptions', () => {
  test('DBG_STOP costs a Sleep, and says that this is assumed', () => {
    const t = sleeper()
    const asleep = t.current.draw.shares[0].amps
    t.set('DBGMCU_CR', { DBG_STOP: 1 })
    t.sleep('stop2')
    expect(t.current.draw.shares[0]).toMatchObject({ name: 'DBG_STOP', source: 'assumption' })
    expectWithin(t.current.amps, asleep + 11e-6, 1e-6)
    expectWithin(t.current.ampsIn('stop2'), 1.18e-6, 1e-6)
  })

  test('so is the current in reset', () => {
    const t = sleeper()
    t.drive('NRST', 0)
    t.run(1)
    expect(t.current.draw).toMatchObject({ phase: 'reset', shares: [{ source: 'assumption' }, { name: 'MSI' }] })
    expectWithin(t.current.functions()[0].coulombs, t.current.amps, 1e-6)
    t.drive('NRST', 'z')
    expect(t.current.draw.phase).toBe('steady')
  })

  test('floating and mid-level inputs stand beside the estimate, with their pins', () => {
    const t = sleeper()
    t.enable('GPIOA')
    const before = t.current.draw
    expect(pinRanges(t)).toEqual([])
    t.set('GPIOA_MODER', { MODE0: 0, MODE1: 0, MODE2: 0, MODE3: 0 })
    t.drive('PA2', { volts: 1.5 })
    t.drive('PA3', 1)
    expect(t.current.amps).toBe(before.amps)
    expect(pinRanges(t)).toMatchObject([
      { name: 'Floating inputs', lowAmps: 0, pins: ['PA0', 'PA1'] },
      { name: 'Inputs at mid-level', lowAmps: 0, pins: ['PA2'] },
    ])
    t.sleep('standby')
    expect(pinRanges(t)).toEqual([])
  })

  test.each(['stop0', 'stop2', 'standby', 'shutdown'])('the current of %s can be told beforehand', (mode) => {
    const t = sleeper()
    t.enable('PWR', 'TIM2')
    t.set('PWR_CR1', { DBP: 1 })
    t.set('RCC_BDCR', { RTCSEL: 2, RTCEN: 1 })
    t.run(1e-3)
    const foretold = t.current.ampsIn(mode)
    t.sleep(mode)
    expect([t.chip.mode, t.current.amps]).toEqual([mode, foretold])
  })
})

describe('pins', () => {
  const withPort = () => {
    const t = sleeper()
    t.enable('GPIOA')
    return t
  }
  const play = (t, wave) => {
    const { output } = t.chip.pads.get('PA0')
    t.set('GPIOA_MODER', { MODE0: 1 })
    const { low } = output
    output.play({ start: t.world.scheduler.instant, level: false, ...wave }, low, { ...low, rail: 1 })
  }

  test.each([
    ['up', 1, 0],
    ['down', 2, 1],
  ])('a pull-%s against an outside level draws through its 40 kΩ, in Stop too', (way, PUPD0, level) => {
    const t = withPort()
    t.set('GPIOA_MODER', { MODE0: 0 })
    t.set('GPIOA_PUPDR', { PUPD0 })
    t.drive('PA0', 1 - level)
    expect(t.microamps(`PA0 pull-${way}`)).toBe(0)
    t.drive('PA0', level)
    t.sleep('stop2')
    expect(t.current.draw.shares[0]).toMatchObject({ name: `PA0 pull-${way}`, pin: 'PA0' })
    expect([t.current.amps * 1e6, t.current.draw.boardAmps]).toEqual([expect.closeTo(75 + 1.18), 0])
    t.context.supply.set({ vdd: 2 })
    expect(t.microamps(`PA0 pull-${way}`)).toBeCloseTo(50)
  })

  test('an output pays for its load', () => {
    const t = withPort()
    t.pin('PA0').driver('sensor').set(toGround(2975))
    t.set('GPIOA_MODER', { MODE0: 1 })
    t.write('GPIOA_BSRR', 1)
    expect([t.microamps('PA0 load'), t.current.draw.boardAmps]).toEqual([expect.closeTo(1000), 0])
  })

  test('a fast wave draws volts × frequency × capacitance, and its load for the time that it is high', () => {
    const t = withPort()
    t.pin('PA0').driver('sensor').set(toGround(299_975))
    play(t, { unit: periodOf(4e6), edges: [3, 4], period: 4 })
    expect(t.microamps('PA0 switching')).toBeCloseTo(3 * 1e6 * 5e-12 * 1e6)
    expect(t.microamps('PA0 load')).toBeCloseTo(10 / 4)
  })

  test('a slow wave and a single frame are followed edge by edge', () => {
    const t = withPort()
    t.pin('PA0').driver('sensor').set(toGround(2975))
    for (const period of [4, 0]) {
      play(t, { unit: periodOf(10), edges: [1, 2], period })
      const loads = [0.05, 0.1, 0.1, 0.3].map((seconds) => (t.run(seconds), Math.round(t.microamps('PA0 load'))))
      expect(loads).toEqual([0, 1000, 0, period ? 1000 : 0])
    }
  })

  test('each rising edge, written by firmware or within a frame, takes the charge of the pin', () => {
    const t = withPort()
    t.set('GPIOA_MODER', { MODE0: 1 })
    const before = t.current.coulombs
    for (let i = 0; i < 1000; i++) t.write('GPIOA_ODR', ~i & 1)
    expectWithin(t.current.coulombs - before, 500 * 5e-12 * 3, 1e-6)

    const [start, { amps }] = [t.current.coulombs, t.current]
    play(t, { unit: periodOf(1e6), edges: [1, 2, 3, 4, 5], period: 0 })
    t.run(1e-5)
    t.write('GPIOA_ODR', 1)
    expectWithin(t.current.coulombs - start - amps * 1e-5, 3 * 5e-12 * 3, 1e-3)
  })

  test('a pull under an analog signal counts at its least, and the rest is a range', () => {
    const t = withPort()
    t.set('GPIOA_MODER', { MODE0: 0 })
    t.set('GPIOA_PUPDR', { PUPD0: 2 })
    t.pin('PA0')
      .driver('source')
      .set(toShape(sine({ hertz: 1e3, amplitude: 0.2, offset: 0.6 })))
    expect(t.microamps('PA0 pull-down')).toBeCloseTo(10)
    expect(pinRanges(t)).toMatchObject([{ pins: ['PA0'], highAmps: expect.closeTo(10e-6, 8) }])
  })

  test("an LED and a button's resistor are the board's", () => {
    const board = boot(
      BOARDS['nucleo-l476rg'],
      compile(`#include "stm32l476.h"
        int main(void) {
          RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN;
          gpio_write(GPIOA, 5, 1);
          gpio_mode(GPIOA, 5, MODE_OUTPUT);
          SCB->SCR |= SCB_SCR_SLEEPDEEP;
          for (;;) wfi();
        }`),
    )
    const { current } = board.chip
    board.runTo(1)
    expectWithin(current.amps, 112e-6, 0.001)
    expectWithin(current.boardCoulombs, board.leds.get('LD2').coulombs, 1e-9)
    board.buttons.get('B1').set(true)
    expect(current.draw.board).toMatchObject([
      { name: 'LED LD2 on PA5', amps: expect.closeTo((3.3 - 1.9) / 535, 6) },
      { pin: 'PC13', amps: expect.closeTo(3.3 / 4700, 6) },
    ])
    expectWithin(current.amps, 112e-6, 0.001)
  })
})

import { isDeepStrictEqual } from 'node:util'
import { describe, expect, test } from 'vitest'
import { bareChip, bootChip } from '../support/chip'
import { loadFirmware } from '../../main/firmware/load'
import { compile } from '../support/firmware'
import { describeWith } from '../support/tools'
import { hertz, runFromPll, startLse } from './clocks'

const SYST_CSR = 0xe000_e010
const SYST_RVR = 0xe000_e014
const SRAM1 = 0x2000_0100
const SRAM2 = 0x1000_0100

/** A bare chip whose EXTI line 0 hears rising edges on PA0, and a log of its power events. */
function sleeper() {
  const t = bareChip()
  t.enable('GPIOA', 'PWR')
  t.drive('PA0', 0)
  t.set('GPIOA_MODER', { MODE0: 0 })
  t.write('EXTI_RTSR1', 1)
  t.write('EXTI_IMR1', 1)
  t.enableIrq('EXTI0')
  const { power } = t.chip
  const log = { wakeUps: [], refused: [], diverted: [] }
  power.waking.on((source, from) => from !== 'sleep' && log.wakeUps.push(source))
  power.refused.on((asked, { name }) => log.refused.push([asked, name]))
  power.diverted.on((asked, entered) => log.diverted.push([asked, entered]))
  return Object.assign(t, log)
}

/** Microseconds from a rising edge on PA0 until the mode changes. */
function wakeUpTime(t) {
  const { scheduler } = t.world
  const start = scheduler.now
  let end
  t.chip.power.onDeepMode(() => (end ??= scheduler.now))
  t.drive('PA0', 1)
  t.run(1e-3)
  return (end - start) / 1e6
}

describe('the regulators', () => {
  test('a change of range takes 20 µs, and a range that does not exist is refused', () => {
    const t = sleeper()
    t.set('PWR_CR1', { VOS: 2 })
    t.run(19e-6)
    expect(t.read('PWR_SR2.VOSF')).toBe(1)
    t.run(2e-6)
    t.set('PWR_CR1', { VOS: 0 })
    expect([t.read('PWR_SR2.VOSF'), t.chip.power.range]).toEqual([0, 2])
  })

  test('the low-power regulator stays 5 µs after LPR is cleared', () => {
    const t = sleeper()
    t.set('RCC_CR', { MSIRGSEL: 1, MSIRANGE: 5 })
    t.set('PWR_CR1', { LPR: 1 })
    t.set('PWR_CR1', { LPR: 0 })
    t.run(4e-6)
    expect([t.read('PWR_SR2.REGLPF'), t.chip.mode]).toEqual([1, 'lpSleep'])
    t.run(2e-6)
    expect([t.read('PWR_SR2.REGLPF'), t.chip.mode]).toEqual([0, 'sleep'])
  })
})

describe('Sleep', () => {
  test('stops the clocks whose SMEN bit is clear, until the core wakes', () => {
    const t = sleeper()
    t.enable('TIM2', 'TIM3')
    t.set('RCC_APB1SMENR1', { TIM2SMEN: 0 })
    const running = () => ['TIM2', 'TIM3'].map((block) => t.chip.system.kernelClock(block).running)
    expect(running()).toEqual([false, true])
    t.chip.system.signalEvent('test')
    expect([t.chip.mode, running()]).toEqual(['run', [true, true]])
  })
})

describe('Stop', () => {
  test('turns off the fast oscillators, keeps the registers, and ends on the MSI', () => {
    const t = sleeper()
    runFromPll(t)
    t.set('RCC_CR', { HSION: 1 })
    t.sleep('stop1')
    t.run(1)
    expect([t.chip.mode, ...['SYSCLK', 'MSI', 'HSI16', 'PLLR'].map((name) => hertz(t, name))]).toEqual([
      'stop1',
      0,
      0,
      0,
      0,
    ])
    wakeUpTime(t)
    expect([t.read('RCC_CR'), t.read('RCC_CFGR'), t.read('RCC_PLLCFGR.PLLN')]).toEqual([0x63, 0, 40])
    expect([t.wakeUps, t.chip.resets.length, t.findings()]).toEqual([['EXTI0'], 1, []])
  })

  // DS10198 Table 52.
  test.each([
    ['stop0', 'MSI', 11, 5.6],
    ['stop0', 'HSI16', 6, 4.7],
    ['stop1', 'MSI', 6, 8.0],
    ['stop1', 'MSI', 9, 6.3],
    ['stop2', 'MSI', 6, 10.6],
    ['stop2', 'HSI16', 6, 7.3],
  ])('%s ends on the %s (MSI range %i) in %f µs', (mode, clock, MSIRANGE, micros) => {
    const t = sleeper()
    t.set('FLASH_ACR', { LATENCY: 2 })
    t.set('RCC_CR', { MSIRGSEL: 1, MSIRANGE })
    t.set('RCC_CFGR', { STOPWUCK: clock === 'HSI16' })
    t.sleep(mode)
    expect(wakeUpTime(t)).toBeCloseTo(micros, 2)
    expect(hertz(t, 'SYSCLK')).toBe(hertz(t, clock))
    expect(hertz(t, clock === 'MSI' ? 'HSI16' : 'MSI')).toBe(0)
  })

  test('2 becomes Stop 1 from Low-power run, and returns there', () => {
    const t = sleeper()
    t.set('RCC_CR', { MSIRGSEL: 1, MSIRANGE: 5 })
    t.set('PWR_CR1', { LPR: 1 })
    t.sleep('stop2')
    expect([t.chip.mode, t.diverted]).toEqual(['stop1', [['stop2', 'stop1']]])
    expect(wakeUpTime(t)).toBeCloseTo(12.7, 2)
    expect(t.chip.mode).toBe('lpSleep')
  })

  test('is refused for a pending interrupt, and for a pending EXTI line alone', () => {
    const t = sleeper()
    t.drive('PA0', 1)
    t.sleep('stop2')
    t.sleep('stop2', 'wfe')
    expect(t.chip.mode).toBe('sleep')
    expect(t.refused).toEqual([
      ['stop2', 'EXTI0'],
      ['stop2', expect.stringContaining('EXTI_PR1.PIF0')],
    ])
  })

  test('ends for an event after WFE, under the name of its source', () => {
    const t = sleeper()
    t.write('EXTI_IMR1', 0)
    t.write('EXTI_EMR1', 1)
    t.sleep('stop2', 'wfe')
    expect(wakeUpTime(t)).toBeCloseTo(10.6, 2)
    expect(t.wakeUps).toEqual(['PA0'])
  })

  test('does not end for an interrupt that bypasses the EXTI', () => {
    const t = sleeper()
    t.set('RCC_CIER', { LSIRDYIE: 1 })
    t.set('RCC_CSR', { LSION: 1 })
    t.enableIrq('RCC')
    t.sleep('stop0')
    t.run(1)
    expect([t.irqPending('RCC'), t.chip.mode]).toEqual([true, 'stop0'])
    expect(wakeUpTime(t)).toBeCloseTo(6.6, 2)
  })

  test.each([
    ['stop1', [true, true, true, false]],
    ['stop2', [true, false, false, false]],
  ])('%s keeps the slow kernel clocks of the blocks that work in it', (mode, expected) => {
    const t = sleeper()
    const blocks = ['LPUART1', 'USART2', 'LPTIM2', 'LPTIM1']
    startLse(t)
    t.enable(...blocks)
    t.set('RCC_CCIPR', { LPUART1SEL: 3, USART2SEL: 3, LPTIM1SEL: 3, LPTIM2SEL: 3 })
    t.set('RCC_APB1SMENR1', { LPTIM1SMEN: 0 })
    t.sleep(mode)
    expect(blocks.map((block) => t.chip.system.kernelClock(block).running)).toEqual(expected)
  })

  test.each([
    [0, 'stop2', []],
    [1, 'sleep', ['SysTick']],
  ])('with DBG_STOP = %i and SysTick running, ends up in %s', (DBG_STOP, mode, wakeUps) => {
    const t = sleeper()
    t.set('DBGMCU_CR', { DBG_STOP })
    t.chip.bus.write(SYST_RVR, 4000, 4)
    t.chip.bus.write(SYST_CSR, 7, 4)
    t.sleep('stop2')
    t.run(0.01)
    expect([t.chip.mode, t.wakeUps]).toEqual([mode, wakeUps])
  })
})

describe('Standby and Shutdown', () => {
  test.each([
    ['standby', 0, 20.1, { sram2: false, SBF: 1, WUF1: 1, flags: 0 }],
    ['standby', 1, 20.1, { sram2: true, SBF: 1, WUF1: 1, flags: 0 }],
    ['shutdown', 1, 256, { sram2: false, SBF: 0, WUF1: 0, flags: 0x0c }],
  ])('%s with RRS = %i ends on a wake-up pin in %f µs and leaves %o', (mode, RRS, micros, expected) => {
    const t = sleeper()
    const { bus } = t.chip
    startLse(t)
    t.set('RCC_CSR', { RMVF: 1 })
    t.set('PWR_CR3', { RRS, EWUP1: 1 })
    t.write('RTC_BKP2R', 5)
    for (const address of [SRAM1, SRAM2]) bus.write(address, 5, 4)
    t.sleep(mode)
    t.run(1)
    expect([t.chip.mode, hertz(t, 'MSI'), hertz(t, 'LSE')]).toEqual([mode, 0, 32_768])
    expect(wakeUpTime(t)).toBeCloseTo(micros, 2)
    expect(t.read('RCC_AHB2ENR')).toBe(0)
    t.enable('PWR')
    expect({
      sram2: bus.read(SRAM2, 4) === 5,
      SBF: t.read('PWR_SR1.SBF'),
      WUF1: t.read('PWR_SR1.WUF1'),
      flags: t.read('RCC_CSR') >>> 24,
    }).toEqual(expected)
    expect([bus.read(SRAM1, 4) === 5, t.read('RTC_BKP2R')]).toEqual([false, 5])
    expect([t.wakeUps, t.chip.resets.at(-1).cause, t.findings()]).toEqual([['WKUP1'], mode, []])
  })

  test('the MSI comes back from Standby at MSISRANGE', () => {
    const t = sleeper()
    t.set('RCC_CR', { MSIRGSEL: 1 })
    t.set('RCC_CSR', { MSISRANGE: 7 })
    t.set('PWR_CR3', { EWUP1: 1 })
    t.sleep('standby')
    expect(wakeUpTime(t)).toBeCloseTo(14.3, 2)
    expect(hertz(t, 'SYSCLK')).toBe(8e6)
  })

  test('an EXTI line does not end Standby, and NRST does, leaving SBF', () => {
    const t = sleeper()
    t.sleep('standby')
    expect(wakeUpTime(t)).toBeNaN()
    t.drive('NRST', 0)
    t.drive('NRST', 'z')
    t.run(1e-3)
    t.enable('PWR')
    expect([t.wakeUps, t.read('PWR_SR1.SBF')]).toEqual([['NRST'], 1])
  })

  test('a wake-up flag keeps the chip out until it is cleared', () => {
    const t = sleeper()
    t.set('PWR_CR4', { WP1: 1 })
    t.set('PWR_CR3', { EWUP1: 1 })
    t.sleep('standby')
    expect([t.chip.mode, t.refused]).toEqual(['sleep', [['standby', 'PWR_SR1.WUF1']]])
    t.write('PWR_SCR', 1)
    t.sleep('standby')
    expect(t.chip.mode).toBe('standby')
  })

  test.each([
    ['standby', 32_000],
    ['shutdown', 0],
  ])('in %s the LSI runs at %i Hz', (mode, expected) => {
    const t = sleeper()
    t.set('RCC_CSR', { LSION: 1 })
    t.sleep(mode)
    t.run(1e-3)
    expect(hertz(t, 'LSI')).toBe(expected)
  })

  test('outputs float, and only the pulls of PWR hold', () => {
    const t = sleeper()
    t.set('GPIOA_MODER', { MODE5: 1 })
    t.set('PWR_PUCRB', { PU1: 1, PU2: 1 })
    t.set('PWR_PDCRB', { PD2: 1 })
    const volts = () => ['PA5', 'PB1', 'PB2'].map((pin) => t.pin(pin).volts)
    expect(volts()).toEqual([0, NaN, NaN])
    t.set('PWR_CR3', { APC: 1 })
    t.sleep('standby')
    expect(volts()).toEqual([NaN, expect.closeTo(3.3), 0])
  })
})

test('a snapshot taken in the middle of a wake-up goes on in another chip', () => {
  const [first, second] = [sleeper(), sleeper()]
  runFromPll(first)
  first.sleep('stop2')
  first.drive('PA0', 1)
  first.run(5e-6)
  second.world.restore(first.world.save())
  for (const t of [first, second]) {
    t.chip.power.onDeepMode(() => t.chip.bus.write(0xe000_ed10, 0, 4))
    t.run(1e-3)
  }
  expect([second.chip.mode, hertz(second, 'SYSCLK')]).toEqual(['sleep', 4e6])
  expect(isDeepStrictEqual(second.world.save(), first.world.save())).toBe(true)
})

describeWith(['arm-none-eabi-gcc'], 'firmware', () => {
  test.each(['jit', 'interpreter'])('counts its wake-ups from Standby in SRAM2 (%s)', (engine) => {
    const elf = compile(`
      #include <stdint.h>
      #include "runtime.h"
      #define WORD(address) (*(volatile uint32_t *)(address))
      int main(void) {
        WORD(0x40021058) = 1u << 28;
        if (!(WORD(0x40007010) & 0x100)) WORD(0x10007000) = 0;
        printf("%d ", (int)WORD(0x10007000)++);
        WORD(0x40007008) = 0x101; /* RRS, EWUP1 */
        WORD(0x40007018) = 0x11f;
        WORD(0x40007000) = 0x203;
        WORD(0xe000ed10) = 4;
        __asm volatile("wfi");
        return 1;
      }`)
    const t = bootChip(loadFirmware(elf), { engine })
    for (let i = 0; i < 6; i++) {
      t.drive('PA0', i % 2)
      t.run(0.01)
    }
    expect([t.output, t.chip.mode, t.findings()]).toEqual(['0 1 2 3 ', 'standby', []])
  })
})

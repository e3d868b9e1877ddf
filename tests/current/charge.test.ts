import { describe, expect, test } from 'vitest'
import logger from '../../benchmarks/logger.bench'
import { loadFirmware } from '../../main/firmware/load'
import { bareChip, bootChip } from '../support/chip'
import { compile } from '../support/firmware'
import { expectWithin } from './support'

/** Works in flash and in RAM, toggles a pin against its pull, and sleeps between SysTicks. */
const WORKER = `#include "clock.h"
  static volatile unsigned sink;
  __attribute__((noinline)) void in_flash(void) { for (int i = 0; i < 300; i++) sink += i; }
  RAM_FUNCTION void in_ram(void) { for (int i = 0; i < 100; i++) sink += i; }
  void SysTick_Handler(void) { GPIOA->ODR ^= 1; }
  int main(void) {
    clock_80mhz();
    FLASH->ACR &= ~FLASH_ACR_ICEN;
    RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN;
    GPIOA->PUPDR |= PULL_UP;
    gpio_mode(GPIOA, 0, MODE_OUTPUT);
    systick_start(16000);
    for (;;) { in_flash(); in_ram(); RCC->APB1ENR1 ^= RCC_APB1ENR1_TIM2EN; wfi(); }
  }`
const worker = (options = {}) => bootChip(loadFirmware(compile(WORKER)), { package: 'LQFP64', ...options })
const sum = (rows) => rows.reduce((total, { coulombs }) => total + coulombs, 0)

describe('charge', () => {
  test('is the integral of the changes that listeners hear', () => {
    const t = worker()
    const { current } = t.chip
    const heard = { coulombs: 0, peak: 0, at: 0, amps: current.amps }
    const hear = ({ amps }) => {
      const { seconds } = t.world.scheduler
      if (seconds > heard.at) heard.peak = Math.max(heard.peak, heard.amps)
      Object.assign(heard, { coulombs: heard.coulombs + heard.amps * (seconds - heard.at), at: seconds, amps })
    }
    current.changed.on(hear)
    t.run(0.02)
    hear(current.draw)
    const { coulombs, peakAmps, overhead, modes, wakeups } = current.totals()
    expectWithin(coulombs, heard.coulombs + overhead.edges, 1e-9)
    expect(peakAmps).toBe(heard.peak)
    expectWithin(sum(Object.values(modes)), coulombs, 1e-12)
    expectWithin(modes.run.seconds + modes.sleep.seconds, 0.02, 1e-12)
    expect([wakeups, modes.run.entries]).toEqual([{ SysTick: 99 }, 100])
  })

  test('by function and by handler adds up to that of Run', () => {
    const t = worker()
    t.run(0.02)
    const { current } = t.chip
    for (const rows of [current.functions(), current.handlers()]) {
      expectWithin(sum(rows), current.totals().modes.run.coulombs, 1e-4)
    }
    const perCycle = (name) => {
      const { coulombs, cycles } = current.functions().find((row) => row.name === name)
      return coulombs / cycles
    }
    // At 80 MHz and 3.3 V, SRAM1 takes 10.25 mA and the flash with no cache 10.1.
    expectWithin((perCycle('in_ram') - perCycle('in_flash')) * 80e6, 0.15e-3, 0.05)
  })

  test('is the same with either engine, and however often it is read', () => {
    const [compiled, interpreted] = [worker(), worker({ engine: 'interpreter' })]
    compiled.run(0.02)
    for (let i = 0; i < 160; i++) {
      interpreted.run(0.000125)
      interpreted.chip.current.totals()
    }
    expect(compiled.chip.core.jit.statistics.compiledInstructions).toBeGreaterThan(10_000)
    expect(interpreted.chip.current.totals()).toEqual(compiled.chip.current.totals())
    for (const [i, { coulombs }] of interpreted.chip.current.functions().entries()) {
      expectWithin(compiled.chip.current.functions()[i].coulombs, coulombs, 1e-9)
    }
  })

  test('goes on from a snapshot as if nothing had happened', () => {
    const [original, copy] = [worker(), worker()]
    original.run(0.00323)
    copy.run(0.001)
    copy.world.restore(original.world.save())
    expect(copy.chip.current.draw).toEqual(original.chip.current.draw)
    for (const t of [original, copy]) t.run(0.005)
    expect(copy.chip.current.totals()).toEqual(original.chip.current.totals())
  })

  test('loses nothing of a nanosecond after a year', () => {
    const t = bareChip({ package: 'LQFP64' })
    const load = t.context.loads.add('Probe', 'assumption')
    t.run(365 * 86_400)
    const { amps, coulombs } = t.chip.current
    // Each of these pulses is far below the last bit of the total.
    for (let i = 0; i < 20_000; i++) {
      load.set(1e-4)
      t.run(1e-9)
      load.set(0)
    }
    expectWithin(t.chip.current.coulombs - coulombs, (amps + 1e-4) * 2e-5, 1e-3)
  })

  test('stays right when a load takes more values than are remembered', () => {
    const t = bareChip({ package: 'LQFP64' })
    const load = t.context.loads.add('Ramp', 'assumption')
    const { amps, coulombs } = t.chip.current
    for (let i = 1; i <= 10_000; i++) {
      load.set(i * 1e-9)
      t.run(1e-3)
    }
    expectWithin(t.chip.current.coulombs - coulombs, (amps + 5000.5e-9) * 10, 1e-9)
  })
})

test('the logger keeps exact time for a day, on little more than the current of Stop 2', () => {
  const t = bootChip(loadFirmware(logger.firmware()), { package: 'LQFP64' })
  t.context.supply.set({ vdd: 3 })
  t.run(86_405)
  const { modes, wakeups, averageAmps } = t.chip.current.totals()
  expect([t.output, wakeups]).toEqual(['8640 wake-ups: 250102 000000\n', { RTC_WKUP: 8640 }])
  expectWithin(modes.stop2.averageAmps, 1.67e-6, 1e-6)
  expectWithin(averageAmps, 1.67e-6, 0.03)
})

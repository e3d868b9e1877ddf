import { describe, expect, test } from 'vitest'
import { bareChip } from '../support/chip'
import { hertz, runFromPll, startLse } from './clocks'

const SRAM1 = 0x2000_0100
const FACTORY_OPTIONS = 0xffef_f8aa
const causes = (t) => t.chip.resets.map(({ cause }) => cause)

/** Programs FLASH_OPTR's option word and powers up again. */
function withOptions(word) {
  const t = bareChip()
  t.chip.program([{ address: 0x1fff_7800, data: new Uint8Array(Uint32Array.of(word, ~word).buffer) }])
  t.context.supply.set({ vdd: 0 })
  t.context.supply.set({ vdd: 3.3 })
  t.run(1e-3)
  return t
}

describe('a system reset', () => {
  test.each([
    ['software', 28],
    ['iwdg', 29],
    ['wwdg', 30],
    ['pin', 26],
  ])('from %s sets its flag and PINRSTF, and spares SRAM and the backup domain', (cause, bit) => {
    const t = bareChip()
    expect(t.read('RCC_CSR')).toBe(0x0c00_0600)
    t.set('RCC_CSR', { RMVF: 1, LSION: 1 })
    startLse(t)
    runFromPll(t)
    t.chip.bus.write(SRAM1, 5, 4)
    t.chip.system.reset(cause)
    t.run(1e-3)
    expect(t.read('RCC_CSR')).toBe((1 << bit) | 0x0400_0600)
    expect([t.read('RCC_CR'), t.read('FLASH_ACR'), t.read('RCC_APB1ENR1')]).toEqual([0x63, 0x600, 0])
    expect([hertz(t, 'SYSCLK'), hertz(t, 'LSE'), t.chip.bus.read(SRAM1, 4)]).toEqual([4e6, 32_768, 5])
    expect(causes(t)).toEqual(['power-on', cause])
    expect(t.findings()).toEqual([])
  })

  test('from inside pulls NRST low for 20 µs', () => {
    const t = bareChip()
    t.chip.bus.write(0xe000_ed0c, 0x05fa_0004, 4)
    t.run(19e-6)
    expect(t.chip.nrst.level).toBe(false)
    t.run(2e-6)
    expect([t.chip.nrst.level, causes(t)]).toEqual([true, ['power-on', 'software']])
  })

  test('lasts as long as NRST is held low', () => {
    const t = bareChip()
    const { instructions } = t.chip.core
    t.drive('NRST', 0)
    t.run(1)
    expect(t.chip.core.instructions).toBe(instructions)
    t.drive('NRST', 'z')
    t.run(1e-3)
    expect([t.chip.core.instructions, causes(t)]).toEqual([2 * instructions, ['power-on', 'pin']])
  })
})

describe('the supply', () => {
  test('below BOR level 0 leaves only the backup domain, which needs VBAT', () => {
    const t = bareChip()
    const { supply } = t.context
    startLse(t)
    t.write('RTC_BKP1R', 9)
    t.chip.bus.write(SRAM1, 5, 4)
    supply.set({ vdd: 1.65 })
    expect(t.chip.mode).toBe('sleep')
    supply.set({ vdd: 0 })
    supply.set({ vdd: 1.65 })
    t.run(1)
    expect([t.chip.mode, hertz(t, 'MSI'), hertz(t, 'LSE')]).toEqual(['vbat', 0, 32_768])
    supply.set({ vdd: 3 })
    t.run(249e-6)
    expect(t.chip.system.resets.held).toBe(true)
    t.run(1e-3)
    expect([t.chip.mode, t.read('RTC_BKP1R'), causes(t)]).toEqual(['sleep', 9, ['power-on', 'power-on']])
    expect(t.chip.bus.read(SRAM1, 4)).not.toBe(5)

    supply.set({ vdd: 0, vbat: 0 })
    supply.set({ vdd: 3, vbat: 3 })
    t.run(1e-3)
    expect([t.read('RTC_BKP1R'), t.read('RCC_BDCR')]).toEqual([0, 0])
  })

  test('below a higher BOR level holds the chip in reset, with hysteresis', () => {
    const t = withOptions(FACTORY_OPTIONS | (3 << 8))
    const heldAt = (vdd) => {
      t.context.supply.set({ vdd })
      t.run(1e-3)
      return t.chip.system.resets.held
    }
    t.set('RCC_CSR', { RMVF: 1 })
    expect([2.55, 2.5, 2.55, 2.65].map(heldAt)).toEqual([false, true, true, false])
    expect([causes(t).at(-1), t.read('RCC_CSR.BORRSTF')]).toEqual(['brown-out', 1])
  })

  test('is watched by the PVD, whose output wakes the chip from Stop', () => {
    const t = bareChip()
    t.enable('PWR')
    t.set('PWR_CR2', { PVDE: 1, PLS: 4 })
    t.write('EXTI_RTSR1', 1 << 16)
    t.write('EXTI_IMR1', 1 << 16)
    t.enableIrq('PVD_PVM')
    t.sleep('stop2')
    const outputAt = (vdd) => {
      t.context.supply.set({ vdd })
      t.run(1e-3)
      return [t.read('PWR_SR2.PVDO'), t.chip.mode]
    }
    expect([2.7, 2.6, 2.7, 2.75].map(outputAt)).toEqual([
      [0, 'stop2'],
      [1, 'sleep'],
      [1, 'sleep'],
      [0, 'sleep'],
    ])
  })

  test('PVM4 watches 1.8 V, and the last PVD level watches PB7', () => {
    const t = bareChip()
    t.enable('PWR')
    t.drive('PB7', { volts: 1.3 })
    t.set('PWR_CR2', { PVDE: 1, PLS: 7, PVME3: 1, PVME4: 1 })
    expect(t.read('PWR_SR2') >>> 11).toBe(0)
    t.context.supply.set({ vdd: 1.75 })
    t.drive('PB7', { volts: 1.1 })
    expect(t.read('PWR_SR2') >>> 11).toBe(0b10001)
  })
})

describe('the option bytes', () => {
  test('nRST_STOP turns Stop into a reset', () => {
    const t = withOptions(FACTORY_OPTIONS & ~(1 << 12))
    t.sleep('stop1')
    t.run(1e-3)
    expect([causes(t).at(-1), t.read('RCC_CSR.LPWRRSTF')]).toEqual(['low-power', 1])
  })

  test('SRAM2_RST erases SRAM2 at each reset', () => {
    const t = withOptions(FACTORY_OPTIONS & ~(1 << 25))
    t.chip.bus.write(0x1000_0000, 5, 4)
    t.chip.system.reset('software')
    expect(t.chip.bus.read(0x1000_0000, 4)).toBe(0)
  })

  test('WWDG_SW starts the window watchdog with its clock', () => {
    const t = withOptions(FACTORY_OPTIONS & ~(1 << 19))
    t.run(0.1)
    expect(causes(t)).toContain('wwdg')
  })
})

import { describe, expect, it } from 'vitest'
import { bareChip } from '../support/chip'
import { type Rig, ticks } from './support'

const causes = (t: Rig) => t.chip.resets.slice(1).map(({ cause }) => cause)

describe('IWDG', () => {
  function started(prescaler: number, reload: number) {
    const t = bareChip()
    t.write('IWDG_KR', 0xcccc)
    t.write('IWDG_KR', 0x5555)
    t.write('IWDG_PR', prescaler)
    t.write('IWDG_RLR', reload)
    t.run(0.002)
    t.write('IWDG_KR', 0xaaaa)
    return t
  }

  // DS10198 Table 93, which allows one LSI period either way.
  it.each([
    [0, 0, 0.125],
    [0, 0xfff, 512],
    [3, 0xfff, 4096],
    [6, 0, 8],
    [7, 0xfff, 32_768],
  ])('resets with PR %i and RL %i after %d ms', (prescaler, reload, ms) => {
    const t = started(prescaler, reload)
    expect(t.chip.timekeeping.iwdg.timeoutSeconds).toBeCloseTo(ms / 1000, 6)
    t.run(ms / 1000 - 32e-6)
    expect(causes(t)).toEqual([])
    t.run(33e-6)
    expect([causes(t), t.read('RCC_CSR.IWDGRSTF'), t.chip.timekeeping.iwdg.started]).toEqual([['iwdg'], 1, false])
    expect(t.findings('watchdog-reset')[0].message).toContain(`IWDG_KR for ${Number(ms.toPrecision(4))} ms`)
  })

  it('stays quiet while it is reloaded', () => {
    const t = started(3, 99)
    for (let i = 0; i < 50; i++) {
      t.run(0.099)
      t.write('IWDG_KR', 0xaaaa)
    }
    expect([causes(t), t.findings()]).toEqual([[], []])
  })

  it('protects its registers again after a reload', () => {
    const t = started(3, 99)
    t.write('IWDG_RLR', 5)
    t.run(0.05)
    expect(t.read('IWDG_RLR')).toBe(99)
    expect(t.findings('write-ignored')[0].fix).toMatch(/0x5555/)
  })

  it('finishes an update only once LSI runs, and uses it for a reload written meanwhile', () => {
    const t = bareChip()
    t.write('IWDG_KR', 0x5555)
    t.write('IWDG_RLR', 799)
    t.write('IWDG_KR', 0xaaaa)
    t.run(1)
    expect([t.read('IWDG_SR'), t.read('IWDG_RLR')]).toEqual([2, 0xfff])
    t.write('IWDG_KR', 0xcccc)
    t.run(0.099)
    expect([t.read('IWDG_SR'), t.read('IWDG_RLR'), causes(t)]).toEqual([0, 799, []])
    t.run(0.003)
    expect(causes(t)).toEqual(['iwdg'])
  })

  it.each([
    [0.058, ['iwdg']],
    [0.067, []],
  ])('with a window of 40 in 100 ms, a reload after %d s gives the resets %j', (wait, expected) => {
    const t = started(3, 100)
    t.write('IWDG_KR', 0x5555)
    t.write('IWDG_WINR', 40)
    t.run(wait)
    t.write('IWDG_KR', 0xaaaa)
    expect(causes(t)).toEqual(expected)
    expect(t.findings('watchdog-reset').map(({ subject }) => subject)).toEqual(expected.map(() => 'IWDG window'))
  })

  it.each([
    ['stop2', /counting in Stop/],
    ['standby', /counting in Standby/],
  ] as const)('resets the chip out of %s', (mode, message) => {
    const t = started(3, 999)
    t.sleep(mode)
    t.run(0.99)
    expect(t.chip.mode).toBe(mode)
    t.run(0.02)
    expect([causes(t), t.read('RCC_CSR.IWDGRSTF')]).toEqual([['iwdg'], 1])
    expect(t.findings('watchdog-reset')[0].message).toMatch(message)
  })

  it('counts on through a wake-up from Standby', () => {
    const t = started(3, 999)
    t.drive('PA0', 0)
    t.enable('PWR')
    t.set('PWR_CR3', { EWUP1: 1 })
    t.sleep('standby')
    t.run(0.5)
    t.drive('PA0', 1)
    t.run(0.49)
    expect(causes(t)).toEqual(['standby'])
    t.run(0.02)
    expect(causes(t)).toEqual(['standby', 'iwdg'])
  })

  it.each([
    ['stop2', []],
    ['standby', ['iwdg']],
  ] as const)('starts by itself with IWDG_SW clear; with IWDG_STOP clear, %s gives the resets %j', (mode, expected) => {
    const t = bareChip()
    const options = 0xffec_f8aa
    t.chip.program([{ address: 0x1fff_7800, data: new Uint8Array(Uint32Array.of(options, ~options).buffer) }])
    for (const vdd of [0, 3.3]) t.context.supply.set({ vdd })
    t.run(0.01)
    t.sleep(mode)
    t.run(0.6)
    expect([t.chip.timekeeping.iwdg.started, causes(t).slice(1)]).toEqual([true, expected])
  })

  it('is off in Shutdown', () => {
    const t = started(3, 999)
    t.sleep('shutdown')
    t.run(10)
    expect([t.chip.mode, causes(t)]).toEqual(['shutdown', []])
  })
})

describe('WWDG', () => {
  function started(cfr: number, counter: number) {
    const t = bareChip()
    t.enable('WWDG')
    t.write('WWDG_CFR', cfr)
    t.write('WWDG_CR', 0x80 | counter)
    return t
  }
  const counts = (t: Rig, count: number, timeBase = 0) => ticks(t, count * (4096 << timeBase), 'PCLK1')

  it.each([0, 1, 2, 3])('warns at 0x40 and resets after 4096 × 2^%i × (T[5:0] + 1) cycles', (timeBase) => {
    const t = started(0x27f | (timeBase << 7), 0x4a)
    counts(t, 9, timeBase)
    expect([t.read('WWDG_CR.T'), t.irqPending('WWDG')]).toEqual([0x41, false])
    counts(t, 1, timeBase)
    expect([t.read('WWDG_SR.EWIF'), t.irqPending('WWDG'), causes(t)]).toEqual([1, true, []])
    counts(t, 1, timeBase)
    expect([causes(t), t.read('RCC_CSR.WWDGRSTF'), t.chip.timekeeping.wwdg.started]).toEqual([['wwdg'], 1, false])
    expect(t.findings('watchdog-reset')[0].message).toMatch(/The WWDG reset the chip: WWDG_CR.T was not refreshed/)
  })

  it('takes a refresh inside the window only, and cannot be turned off', () => {
    const t = started(0x70, 0x7f)
    counts(t, 15)
    t.write('WWDG_CR', 0x7f)
    expect([t.read('WWDG_CR'), causes(t)]).toEqual([0xff, []])
    counts(t, 14)
    t.write('WWDG_CR', 0x7f)
    expect(causes(t)).toEqual(['wwdg'])
    expect(t.findings('watchdog-reset')[0].message).toMatch(/early, with WWDG_CR.T at 0x71 and WWDG_CFR.W at 0x70/)
  })

  it('resets at once when T6 is cleared', () => {
    expect(causes(started(0x7f, 0x3f))).toEqual(['wwdg'])
  })

  it('counts without resetting while it is off, and stands still in Stop', () => {
    const t = bareChip()
    t.enable('WWDG')
    counts(t, 100)
    expect([t.read('WWDG_CR'), causes(t)]).toEqual([0x7f - 100, []])
    t.write('WWDG_CR', 0xff)
    t.sleep('stop1')
    t.run(10)
    expect(causes(t)).toEqual([])
  })
})

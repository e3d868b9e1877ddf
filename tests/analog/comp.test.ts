import { describe, expect, it } from 'vitest'
import { sine } from '../../main/emulator/kernel/analog/shape'
import { SECOND } from '../../main/emulator/kernel/time'
import { eventsDuring, route } from '../timekeeping/support'
import { collect, GRACE, MS, rig, US } from './rig'

const VREFINT = 1.212
const AGAINST_VREFINT = { EN: 1, INMSEL: 3, SCALEN: 1 }

/** COMP1 with PC5, at 0 V, against VREFINT. */
function started(csr = {}) {
  const t = rig()
  t.apply('PC5', 0)
  t.set('COMP1_CSR', { ...AGAINST_VREFINT, ...csr })
  t.run(200 * US)
  return t
}

function valuesAt(t, pin, volts, name = 'COMP1') {
  return volts.map((each) => {
    t.apply(pin, each)
    t.run(10 * US)
    return t.read(`${name}_CSR.VALUE`)
  })
}

describe.each([
  ['COMP1', ['PC5', 'PB2'], ['PB1', 'PC4']],
  ['COMP2', ['PB4', 'PB6'], ['PB3', 'PB7']],
])('%s', (name, plus, minus) => {
  const thresholds = [VREFINT / 4, VREFINT / 2, (VREFINT * 3) / 4, VREFINT, 0.825, 1.65, 2, 2.5]
  it.each(thresholds.map((volts, select) => [select, volts]))('with INMSEL %i flips at %d V', (INMSEL, volts) => {
    const t = rig()
    t.write('GPIOB_MODER', -1)
    t.write('DAC1_MCR', 0x3_0003)
    t.write('DAC1_DHR12RD', 0x0800_0400)
    t.write('DAC1_CR', 0x1_0001)
    t.apply(minus[0], 2)
    t.apply(minus[1], 2.5)
    t.set(`${name}_CSR`, { EN: 1, INMSEL, INPSEL: INMSEL % 2, SCALEN: 1, BRGEN: 1 })
    t.run(GRACE)
    expect(valuesAt(t, plus[INMSEL % 2], [volts - 1e-3, volts + 1e-3, volts - 1e-3], name)).toEqual([0, 1, 0])
    expect(t.ids()).toEqual([])
  })
})

it.each([
  [1, 8e-3],
  [2, 15e-3],
  [3, 27e-3],
])('hysteresis %i is %d V wide', (HYST, width) => {
  const volts = [0.45, 0.55, -0.45, -0.55].map((share) => VREFINT + share * width)
  expect(valuesAt(started({ HYST }), 'PC5', volts)).toEqual([0, 1, 1, 0])
})

it('a new hysteresis counts at once under a sine', () => {
  const t = started()
  t.apply('PC5', sine({ start: t.world.scheduler.instant, hertz: 1e3, amplitude: 10e-3, offset: VREFINT }))
  t.run(0.75 * MS)
  t.set('COMP1_CSR', { HYST: 3 })
  t.run(0.5 * MS)
  expect(t.read('COMP1_CSR.VALUE')).toBe(0)
})

it.each([
  [0, 5, 0.055, 70],
  [1, 15, 0.55, 5],
  [2, 15, 0.55, 5],
  [3, 80, 5, 0.4],
])('power mode %i starts in %d µs, follows in %d µs and draws %d µA', (PWRMODE, startUp, delay, microamps) => {
  const t = rig()
  const around = (micros) =>
    [0.99, 0.02].map((share) => {
      t.run(share * micros * US)
      return t.read('COMP1_CSR.VALUE')
    })
  t.apply('PB1', 1)
  t.apply('PC5', 2)
  t.set('COMP1_CSR', { EN: 1, INMSEL: 6, PWRMODE })
  expect(around(startUp)).toEqual([0, 1])
  t.apply('PC5', 0)
  expect(around(delay)).toEqual([1, 0])
  expect(t.amps('COMP1')).toBeCloseTo(microamps * 1e-6, 12)
  t.apply('PC5', 2)
  t.run(0.9 * delay * US)
  t.apply('PC5', 0)
  expect(around(0.2 * delay)).toEqual([0, 0])
})

it('the scaler takes 100 µs to start, and draws more with its bridge', () => {
  const t = rig()
  t.apply('PC5', 0.5)
  t.set('COMP1_CSR', AGAINST_VREFINT)
  const value = () => t.read('COMP1_CSR.VALUE')
  expect(collect(2, () => t.run(99 * US), value)).toEqual([1, 0])
  expect(t.amps('COMP scaler')).toBe(0.2e-6)
  t.set('COMP2_CSR', { BRGEN: 1 })
  expect(t.amps('COMP scaler')).toBe(0.8e-6)
})

it("window mode gives COMP2 the input of COMP1, and leaves COMP2's own pin alone", () => {
  const t = started({ INPSEL: 1 })
  t.set('COMP2_CSR', { EN: 1, INMSEL: 1, BRGEN: 1, WINMODE: 1, POLARITY: 1 })
  t.run(GRACE)
  expect(valuesAt(t, 'PB2', [0.3, 0.9, 1.5], 'COMP1')).toEqual([0, 0, 1])
  expect(valuesAt(t, 'PB2', [0.3, 0.9, 1.5], 'COMP2')).toEqual([1, 0, 0])
  expect(t.ids()).toEqual([])
})

it('LOCK holds until a reset, even that of SYSCFG', () => {
  const t = started({ LOCK: 1 })
  t.write('COMP1_CSR', 0)
  expect([t.read('COMP1_CSR.EN'), t.ids()]).toEqual([1, ['write-ignored']])
  t.set('RCC_APB2RSTR', { SYSCFGRST: 1 })
  t.set('RCC_APB2RSTR', { SYSCFGRST: 0 })
  expect([t.read('COMP1_CSR'), t.amps('COMP1'), t.amps('COMP scaler')]).toEqual([0, 0, 0])
})

describe('the output', () => {
  it('reaches its pin, push-pull whatever OTYPER says', () => {
    const t = started({ POLARITY: 1 })
    t.set('GPIOB_OTYPER', { OT10: 1 })
    route(t, 'PB10', 12)
    expect(t.volts('PB10')).toBe(3.3)
    valuesAt(t, 'PC5', [2])
    expect(t.volts('PB10')).toBe(0)
  })

  it('ends Stop 2 through EXTI line 21, and makes no edge when the line is armed', () => {
    const t = started({ PWRMODE: 3 })
    valuesAt(t, 'PC5', [2])
    t.set('EXTI_RTSR1', { RT21: 1 })
    t.set('EXTI_IMR1', { IM21: 1 })
    t.enableIrq('COMP')
    t.sleep('stop2')
    t.apply('PC5', 0)
    t.run(MS)
    expect(t.chip.mode).toBe('stop2')
    t.apply('PC5', 2)
    t.run(MS)
    expect([t.chip.mode, t.read('EXTI_PR1'), t.irqPending('COMP')]).toEqual(['sleep', 1 << 21, true])
  })

  it('costs no event under a sine until something listens, and says how long VALUE will stay', () => {
    const t = started()
    const { scheduler } = t.world
    t.apply('PC5', sine({ start: scheduler.instant, hertz: 1e3, amplitude: 1, offset: VREFINT }))
    expect(eventsDuring(t, () => t.run(10.2 * MS))).toBe(0)
    expect(t.read('COMP1_CSR.VALUE')).toBe(1)
    const steadyUntil = t.chip.system.blocks.get('COMP').steadyUntil(0)
    expect((steadyUntil - scheduler.now) / SECOND).toBeCloseTo(0.3 * MS, 9)
    route(t, 'PB0', 12)
    const snapshot = t.world.save()
    const levels = () =>
      collect(
        4,
        () => t.run(0.25 * MS),
        () => t.volts('PB0'),
      )
    expect(levels()).toEqual([3.3, 0, 0, 3.3])
    t.world.restore(snapshot)
    expect(levels()).toEqual([3.3, 0, 0, 3.3])
    expect(eventsDuring(t, () => t.run(10 * MS))).toBe(2 * 20)
  })
})

describe('findings', () => {
  it.each([
    [{ SCALEN: 0 }, 'SCALEN is 0: the threshold is 0 V'],
    [{ INMSEL: 1 }, 'BRGEN is 0: the threshold is 1.212 V'],
  ])('name the bit that the scaler lacks with %o', (csr, text) => {
    const t = started(csr)
    t.run(GRACE)
    expect(t.findings()).toMatchObject([{ id: 'comparator-scaler-off', message: expect.stringContaining(text) }])
  })

  it('name an input that is still a debug pin', () => {
    const t = rig()
    t.set('COMP2_CSR', AGAINST_VREFINT)
    t.run(GRACE)
    expect(t.read('COMP2_CSR.VALUE')).toBe(1)
    expect(t.findings()).toMatchObject([{ id: 'pin-not-analog', message: expect.stringMatching(/PB4.*pull-up/) }])
  })

  it('name a DAC channel that goes to its pin only', () => {
    const t = started({ INMSEL: 4 })
    t.run(GRACE)
    expect(t.ids()).toEqual([])
    t.set('DAC1_CR', { EN1: 1 })
    t.run(GRACE)
    expect(t.ids()).toEqual(['dac-not-connected'])
  })
})

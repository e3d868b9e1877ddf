import { describe, expect, it } from 'vitest'
import { runFromPll, whyStuck } from '../chip/clocks'
import { rig } from './rig'

const ids = (t) => t.findings().map(({ id }) => id)

function powered(ccr) {
  const r = rig({ enable: false, ccr })
  r.adc.set('CR', { DEEPPWD: 0, ADVREGEN: 1 })
  r.t.run(20e-6)
  return r
}

describe('power-up', () => {
  it('calibrates in 116 cycles, is ready a conversion after ADEN, and forgets the factors in deep power-down', () => {
    const { t, adc, cycles } = powered()
    adc.set('CR', { ADCAL: 1, ADCALDIF: 1 })
    cycles(115)
    expect(adc.read('CR.ADCAL')).toBe(1)
    cycles(1)
    expect([adc.read('CR.ADCAL'), adc.read('CALFACT.CALFACT_S'), adc.read('CALFACT.CALFACT_D') > 0]).toEqual([
      0,
      0,
      true,
    ])
    adc.set('IER', { ADRDYIE: 1 })
    adc.start('ADEN')
    cycles(14)
    expect(t.irqPending('ADC1_2')).toBe(false)
    cycles(1)
    expect([adc.read('ISR'), t.irqPending('ADC1_2')]).toEqual([1, true])
    adc.start('ADDIS')
    expect(adc.read('CR') & 3).toBe(3)
    cycles(2)
    adc.set('CR', { DEEPPWD: 1 })
    expect([adc.read('CR'), adc.read('CALFACT'), ids(t)]).toEqual([0x6000_0000, 0, []])
  })

  it('holds a start back until it is ready', () => {
    const { adc, cycles, trace } = powered()
    adc.sequence(1)
    adc.start('ADEN')
    adc.start()
    cycles(40)
    expect(trace()).toBe(`1@${80 + 15 + 3}`)
  })

  it('never gets ready without its regulator or its clock, and says which', () => {
    const { t, adc, cycles } = rig({ enable: false, ccr: { CKMODE: 0 } })
    adc.set('CR', { ADVREGEN: 1, ADEN: 1 })
    cycles(500)
    expect(whyStuck(t, 'ADC1_ISR.ADRDY')).toBe('ADC1_CR.DEEPPWD is 1')
    expect(t.findings('adc-too-early')[0].message).toContain('ADEN while ADC1_CR.DEEPPWD is 1')
    adc.set('CR', { DEEPPWD: 0, ADVREGEN: 1 })
    cycles(500)
    expect(whyStuck(t, 'ADC1_ISR.ADRDY')).toContain('RCC_CCIPR.ADCSEL selects no clock')
    expect(adc.read('ISR')).toBe(0)
    t.set('RCC_CCIPR', { ADCSEL: 3 })
    cycles(20)
    expect(adc.read('ISR')).toBe(1)
  })

  it('blames a clear ADSTART only once no handler has set it for a while', () => {
    const { t } = rig()
    expect(whyStuck(t, 'ADC1_ISR.EOC')).toBeUndefined()
    t.run(2.1)
    expect(whyStuck(t, 'ADC1_ISR.EOC')).toBe('ADC1_CR.ADSTART is 0')
  })

  it('reports a calibration within 20 µs of ADVREGEN', () => {
    const { t, adc } = rig({ enable: false })
    adc.set('CR', { DEEPPWD: 0, ADVREGEN: 1 })
    t.run(19e-6)
    adc.start('ADCAL')
    expect(t.findings()).toMatchObject([{ id: 'adc-too-early', message: expect.stringContaining('still starting') }])
  })

  it('ignores commands out of order', () => {
    const { t, adc, cycles } = powered()
    adc.start()
    adc.start('ADCAL')
    adc.start('ADEN')
    cycles(200)
    expect(adc.read('CR')).toBe(0x1000_0000)
    expect(t.findings('write-ignored').map(({ message }) => message)).toEqual([
      expect.stringContaining('(ADSTART) while ADEN is 0'),
      expect.stringContaining('(ADEN) while ADCAL is 1'),
    ])
  })
})

describe('the clock', () => {
  it.each([
    [{ CKMODE: 2 }, 2],
    [{ CKMODE: 3, PRESC: 5 }, 4],
    [{ CKMODE: 0, PRESC: 3 }, 6],
    [{ CKMODE: 0, PRESC: 7 }, 16],
  ])('%j divides by %i', (ccr, divider) => {
    const { t, adc, cycles, samples } = powered(ccr)
    t.set('RCC_CCIPR', { ADCSEL: 3 })
    adc.sequence(1, 1)
    adc.start('ADEN')
    adc.start()
    cycles(60 * divider)
    expect(samples[1].at - samples[0].at).toBeCloseTo((15 * divider) / 4e6, 10)
  })

  it('is reported below 140 kHz', () => {
    const { t, adc } = powered({ CKMODE: 0, PRESC: 8 })
    t.set('RCC_CCIPR', { ADCSEL: 3 })
    adc.start('ADEN')
    expect(t.findings('clock-out-of-range')[0].message).toContain('the ADC clock is 0.125 MHz')
  })

  // DS10198 Table 76: the rates of the fast channels at 80 MHz.
  it.each([...[5.33, 6.15, 7.27, 8.88].entries()])('RES %i gives %f Msps', (RES, msps) => {
    const { t, adc, samples } = rig()
    runFromPll(t)
    adc.set('CFGR', { RES, CONT: 1, OVRMOD: 1 })
    adc.sequence(1, 2)
    adc.start()
    t.run(100e-6)
    expect(Math.floor(1e-4 / (samples[11].at - samples[10].at)) / 100).toBe(msps)
    expect(ids(t)).toEqual([])
  })

  it('stands still in Stop', () => {
    const { t, adc, samples } = rig()
    adc.set('CFGR', { CONT: 1 })
    adc.sequence(1, 2)
    adc.start()
    t.sleep('stop1')
    const before = samples.length
    t.run(1e-3)
    expect([t.chip.mode, samples.length]).toEqual(['stop1', before])
  })
})

describe('stopping', () => {
  it('discards the conversion in progress, and starts again from the first rank', () => {
    const { adc, cycles, trace } = rig()
    adc.sequence(1, 2, 3)
    adc.start()
    cycles(25)
    adc.start('ADSTP')
    expect(adc.read('CR') & 0x14).toBe(0x14)
    cycles(25)
    expect([adc.read('CR') & 0x14, adc.read('DR')]).toEqual([0, 1000])
    adc.start()
    cycles(10)
    expect(trace()).toBe('1@5 2@20 1@55')
  })

  it('comes with a reset of the block', () => {
    const { t, adc, cycles, samples } = rig()
    adc.set('CFGR', { CONT: 1 })
    adc.sequence(1)
    adc.start()
    cycles(10)
    t.set('RCC_AHB2RSTR', { ADCRST: 1 })
    t.set('RCC_AHB2RSTR', { ADCRST: 0 })
    cycles(100)
    expect([samples.length, adc.read('CR'), adc.read('ISR')]).toEqual([1, 0x2000_0000, 0])
  })

  it('is what a plain write of ADSTART does to the regulator', () => {
    const { t, adc, cycles, samples } = rig()
    adc.write('CR', 4)
    cycles(100)
    expect([samples, whyStuck(t, 'ADC1_ISR.EOC')]).toEqual([[], 'ADC1_CR.ADVREGEN is 0'])
    expect(t.findings('adc-forbidden-write')[0].message).toContain('ADC1_CR (ADVREGEN) while ADC1_CR.ADEN is 1')
  })

  it('is needed before settings change', () => {
    const { t, adc } = rig()
    adc.sequence(1)
    adc.start()
    adc.sequence(1)
    expect(ids(t)).toEqual([])
    adc.sequence(2)
    expect(t.findings('adc-forbidden-write')[0].message).toContain('ADC1_SQR1 (SQ1) while ADC1_CR.ADSTART is 1')
  })
})

describe('current', () => {
  const amps = (t, name) => t.context.loads.all.find((load) => load.name === name).amps

  // DS10198 Table 76, VDDA and VREF+ together.
  it.each([
    [16, 730e-6 + 130e-6],
    [80, 160e-6 + 30e-6],
    [8000, 16e-6 + 0.6e-6],
  ])('at one sample in %i cycles of 80 MHz', (period, expected) => {
    const { t, adc } = rig()
    runFromPll(t)
    t.enable('TIM6')
    t.write('TIM6_ARR', period - 1)
    t.set('TIM6_CR2', { MMS: 2 })
    adc.set('CFGR', { EXTSEL: 13, EXTEN: 1 })
    adc.sequence(1)
    adc.start()
    t.set('TIM6_CR1', { CEN: 1 })
    t.run(350e-6)
    expect(amps(t, 'ADC1 analog') / expected).toBeCloseTo(1, 1)
    adc.start('ADSTP')
    adc.start('ADDIS')
    t.run(300e-6)
    expect(amps(t, 'ADC1 analog')).toBe(0)
  })

  it('of the internal sources', () => {
    const { t } = rig({ ccr: { VREFEN: 1, TSEN: 1, VBATEN: 1 } })
    const names = ['VREFINT buffer', 'temperature sensor', 'VBAT bridge']
    expect(names.map((name) => amps(t, name))).toEqual([12.5e-6, 4.7e-6, 3.3 / 39e3])
  })
})

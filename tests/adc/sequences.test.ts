import { describe, expect, it } from 'vitest'
import { ON_EXTI11, ON_EXTI15, rig } from './rig'

/** The channels that each of some triggers converts. */
function byTrigger({ samples, cycles }, count, trigger) {
  return Array.from({ length: count }, () => {
    trigger()
    cycles(300)
    return samples
      .splice(0)
      .map(({ channel }) => channel)
      .join('')
  })
}

describe('the regular group', () => {
  it('runs sixteen ranks, each with the sampling time of its channel', () => {
    const { adc, cycles, samples, trace } = rig()
    const channels = [1, 2, 3, 4, 4, 3, 2, 1, 1, 3, 2, 4, 2, 2, 1, 3]
    adc.set('SMPR1', { SMP2: 1, SMP3: 2, SMP4: 7 })
    adc.sequence(...channels)
    adc.start()
    cycles(3000)
    expect(samples.map(({ channel }) => channel)).toEqual(channels)
    expect(trace()).toMatch(/^1@5 2@24 3@49 4@702 /)
  })

  it('splits into subgroups in discontinuous mode, by hardware and by software', () => {
    const r = rig()
    r.adc.set('CFGR', { DISCEN: 1, DISCNUM: 2 })
    r.adc.sequence(1, 2, 3, 4, 1, 2, 3, 4)
    expect(byTrigger(r, 3, () => r.adc.start())).toEqual(['123', '412', '34'])
    r.adc.set('CFGR', ON_EXTI11)
    r.adc.start()
    expect(byTrigger(r, 4, () => r.pulse(11))).toEqual(['123', '412', '34', '123'])
  })

  it('waits for each result to be taken with AUTDLY', () => {
    const { adc, cycles, trace } = rig()
    adc.set('CFGR', { AUTDLY: 1, CONT: 1 })
    adc.sequence(1, 2)
    adc.start()
    cycles(100)
    adc.read('DR')
    cycles(100)
    adc.write('ISR', 4)
    cycles(100)
    expect([trace(), adc.read('ISR.OVR')]).toEqual(['1@5 2@103 1@203', 0])
  })

  it('takes one sample for each trigger with TROVS', () => {
    const r = rig()
    r.adc.set('CFGR', ON_EXTI11)
    r.adc.set('CFGR2', { ROVSE: 1, TROVS: 1 })
    r.adc.sequence(1, 2)
    r.adc.start()
    expect([byTrigger(r, 3, () => r.pulse(11)), r.adc.read('DR')]).toEqual([['1', '1', '2'], 2000])
  })
})

describe('triggers', () => {
  it.each([
    [1, '1@5'],
    [2, '1@55'],
    [3, '1@5 1@55'],
  ])('EXTEN %i', (EXTEN, expected) => {
    const { t, adc, cycles, trace, pulse } = rig()
    adc.set('CFGR', { ...ON_EXTI11, EXTEN })
    adc.sequence(1)
    pulse(11)
    adc.start()
    t.drive('PA11', 1)
    cycles(50)
    t.drive('PA11', 0)
    cycles(50)
    expect([trace(), adc.read('CR.ADSTART')]).toEqual([expected, 1])
  })

  it('ignores one that comes in the middle of a sequence', () => {
    const { adc, cycles, trace, pulse } = rig()
    adc.set('CFGR', ON_EXTI11)
    adc.sequence(1, 2)
    adc.start()
    pulse(11)
    cycles(16)
    pulse(11)
    cycles(100)
    expect(trace()).toBe('1@5 2@20')
  })

  // ST's LL header, LL_ADC_REG_TRIG_EXT_* and LL_ADC_INJ_TRIG_EXT_*.
  const REGULAR =
    '1_CH1 1_CH2 1_CH3 2_CH2 3_TRGO 4_CH4 - 8_TRGO 8_TRGO2 1_TRGO 1_TRGO2 2_TRGO 4_TRGO 6_TRGO 15_TRGO 3_CH4'
  const INJECTED =
    '1_TRGO 1_CH4 2_TRGO 2_CH1 3_CH4 4_TRGO - 8_CH4 1_TRGO2 8_TRGO 8_TRGO2 3_CH3 3_TRGO 3_CH1 6_TRGO 15_TRGO'
  const cases = [REGULAR, INJECTED].flatMap((names, injected) =>
    names.split(' ').flatMap((name, selection) => (name === '-' ? [] : [[name, injected, selection]])),
  )

  it.each(cases)('TIM%s starts group %i as selection %i', (name, injected, selection) => {
    const { t, adc, cycles, samples } = rig()
    const [number, output] = name.split('_')
    const tim = `TIM${number}`
    adc.sequence(1)
    if (injected) adc.inject([1], { JEXTSEL: selection, JEXTEN: 1 })
    else adc.set('CFGR', { EXTSEL: selection, EXTEN: 1 })
    t.enable(tim)
    t.write(`${tim}_ARR`, 99)
    if (output.startsWith('CH')) {
      const channel = Number(output[2])
      t.write(`${tim}_CCR${channel}`, 50)
      t.write(`${tim}_CCMR${channel > 2 ? 2 : 1}`, 0x70 << (channel % 2 ? 0 : 8))
      t.write(`${tim}_CCER`, 1 << (4 * channel - 4))
      if (number === '1' || number === '8') t.set(`${tim}_BDTR`, { MOE: 1 })
    } else t.set(`${tim}_CR2`, output === 'TRGO' ? { MMS: 2 } : { MMS2: 2 })
    adc.start(injected ? 'JADSTART' : 'ADSTART')
    t.set(`${tim}_CR1`, { CEN: 1 })
    cycles(330)
    expect(samples).toHaveLength(3)
    expect(samples[2].at - samples[1].at).toBeCloseTo(25e-6, 10)
  })

  it.each([
    [15, 15],
    [14, 28],
  ])('every %i cycles give a conversion every %i', (period, expected) => {
    const { t, adc, cycles, samples } = rig()
    t.enable('TIM6')
    t.write('TIM6_ARR', period - 1)
    t.set('TIM6_CR2', { MMS: 2 })
    adc.set('CFGR', { EXTSEL: 13, EXTEN: 1 })
    adc.sequence(1)
    adc.start()
    t.set('TIM6_CR1', { CEN: 1 })
    cycles(400)
    expect((samples[10].at - samples[0].at) * 4e6).toBeCloseTo(10 * expected, 3)
  })
})

describe('the injected group', () => {
  it('aborts a regular conversion, which is then done again', () => {
    const { adc, cycles, trace } = rig()
    adc.sequence(1, 2)
    adc.inject([4, 3])
    adc.start()
    cycles(25)
    adc.start('JADSTART')
    cycles(100)
    expect(trace()).toBe('1@5 2@20 4@31 3@46 2@61')
    expect([adc.flags(), adc.read('CR') & 12]).toEqual(['EOSMP EOC EOS OVR JEOC JEOS', 0])
    expect([adc.read('JDR1'), adc.read('JDR2'), adc.read('ISR.JEOC')]).toEqual([4000, 3000, 0])
  })

  it('keeps a regular trigger waiting', () => {
    const { adc, cycles, trace } = rig()
    adc.sequence(1)
    adc.inject([4])
    adc.start('JADSTART')
    cycles(4)
    adc.start()
    cycles(50)
    expect(trace()).toBe('4@5 1@20')
  })

  it('follows each regular sequence with JAUTO, and with AUTDLY waits for JEOS to be cleared', () => {
    const { adc, cycles, trace } = rig()
    adc.set('CFGR', { JAUTO: 1, CONT: 1, AUTDLY: 1 })
    adc.sequence(1)
    adc.inject([3, 4])
    adc.start()
    cycles(60)
    adc.read('DR')
    cycles(40)
    adc.write('ISR', 0x40)
    cycles(20)
    expect(trace()).toBe('1@5 3@20 4@35 1@103 3@118')
  })

  it('converts one rank for each trigger with JDISCEN', () => {
    const r = rig()
    r.adc.set('CFGR', { JDISCEN: 1 })
    r.adc.inject([1, 2, 3], ON_EXTI15)
    r.adc.start('JADSTART')
    expect(byTrigger(r, 4, () => r.pulse(15))).toEqual(['1', '2', '3', '1'])
  })

  it.each([
    ['continued', {}, '111411', 4000],
    ['resumed', { ROVSM: 1 }, '11141111', 4000],
    ['both oversampled', { JOVSE: 1 }, '11144441111', 16000],
  ])('interrupts oversampling: %s', (_, cfgr2, channels, injected) => {
    const { adc, cycles, samples } = rig()
    adc.set('CFGR2', { ROVSE: 1, OVSR: 1, ...cfgr2 })
    adc.sequence(1)
    adc.inject([4])
    adc.start()
    cycles(40)
    adc.start('JADSTART')
    cycles(200)
    expect(samples.map(({ channel }) => channel).join('')).toBe(channels)
    expect([adc.read('DR'), adc.read('JDR1')]).toEqual([4000, injected])
  })
})

describe('the context queue', () => {
  it('holds two contexts with JQM, overflows on a third, and ignores triggers once empty', () => {
    const r = rig()
    const { adc } = r
    adc.set('CFGR', { JQDIS: 0, JQM: 1 })
    for (const channels of [[1, 2], [3], [4]]) adc.inject(channels, ON_EXTI15)
    expect([adc.flags(), adc.read('JSQR.JSQ1')]).toEqual(['JQOVF', 1])
    adc.start('JADSTART')
    expect([byTrigger(r, 3, () => r.pulse(15)), adc.read('JSQR')]).toEqual([['12', '3', ''], 0])
    adc.inject([4], ON_EXTI15)
    expect(byTrigger(r, 1, () => r.pulse(15))).toEqual(['4'])
    adc.inject([2], ON_EXTI15)
    adc.start('JADSTP')
    expect(adc.read('JSQR')).toBe(0)
  })

  it('keeps the last context without JQM, and is then only one deep (erratum 2.4.1)', () => {
    const r = rig()
    const { t, adc } = r
    adc.set('CFGR', { JQDIS: 0 })
    adc.inject([1], ON_EXTI15)
    adc.start('JADSTART')
    adc.inject([2], ON_EXTI15)
    expect([adc.flags(), t.findings('write-ignored').length]).toEqual(['JQOVF', 1])
    expect(byTrigger(r, 2, () => r.pulse(15))).toEqual(['1', '1'])
    adc.inject([3], ON_EXTI15)
    expect(byTrigger(r, 1, () => r.pulse(15))).toEqual(['3'])
  })

  it('rules out software triggers', () => {
    const r = rig()
    r.adc.set('CFGR', { JQDIS: 0 })
    r.adc.inject([1])
    expect(byTrigger(r, 1, () => r.adc.start('JADSTART'))).toEqual([''])
  })
})

import { describe, expect, it } from 'vitest'
import { sine } from '../../main/emulator/kernel/analog/shape'
import { toShape } from '../../main/emulator/kernel/drive'
import { itemsAt, startChannel, TARGET } from '../dma/rig'
import { rig, voltsOf } from './rig'

describe('inputs', () => {
  it('takes the voltage at the end of sampling, and publishes it', () => {
    const { t, adc, cycles, samples } = rig()
    adc.set('SMPR1', { SMP1: 4 })
    adc.sequence(1)
    adc.start()
    cycles(49)
    t.drive('PC0', { volts: 1.1 })
    cycles(2)
    t.drive('PC0', { volts: 3 })
    cycles(10)
    expect(adc.flags()).toBe('EOSMP')
    cycles(1)
    expect([adc.flags(), adc.read('DR'), adc.read('CR.ADSTART')]).toEqual(['EOSMP EOC EOS', 1365, 0])
    expect(adc.flags()).toBe('EOSMP EOS')
    expect(samples).toMatchObject([
      { adc: 1, channel: 1, input: 'PC0', volts: expect.closeTo(1.1), code: 1365, codeVolts: expect.closeTo(1.1) },
    ])
  })

  it('follows a sine, and clips outside the rails', () => {
    const { t, adc, samples } = rig()
    t.drive('PC0', 'z')
    t.pin('PC0')
      .drivers.at(-1)
      .set(toShape(sine({ hertz: 1e3, amplitude: 2, offset: 1.65 })))
    adc.set('CFGR', { CONT: 1 })
    adc.sequence(1)
    adc.start()
    t.run(1e-3)
    const ideal = ({ at }) => Math.min(Math.max((1.65 + 2 * Math.sin(2e3 * Math.PI * at)) / 3.3, 0), 1) * 4095
    expect(Math.max(...samples.map((sample) => Math.abs(sample.code - ideal(sample))))).toBeLessThan(0.51)
    expect(samples.map(({ code }) => code)).toEqual(expect.arrayContaining([0, 4095]))
  })

  it('does not see a pin whose ASCR switch is open', () => {
    const { t, adc } = rig()
    t.write('GPIOC_ASCR', 1)
    expect([adc.convert(1), adc.convert(3)]).toEqual([1000, 1000])
    expect(t.findings()).toMatchObject([
      { id: 'adc-switch-open', message: expect.stringContaining('channel 3 while GPIOC_ASCR.ASC2 is 0') },
    ])
  })

  it('converts a difference around mid-scale', () => {
    const { t, adc } = rig({ difsel: 1 << 1 })
    t.drive('PC0', { volts: voltsOf(1001) })
    expect(adc.convert(1)).toBe((4095 + 1001 - 2000) / 2)
    t.drive('PC0', 1)
    t.drive('PC1', 0)
    expect(adc.convert(1)).toBe(4095)
  })

  it.each([
    [3.3, 25],
    [2.4, 85],
    [1.8, -20],
  ])("gives back %f V and %i °C through the manual's formulas", (vdd, temperature) => {
    const { t, adc } = rig({ ccr: { VREFEN: 1, TSEN: 1, VBATEN: 1 } })
    t.context.supply.set({ vdd, temperature, vbat: 3 })
    adc.set('SMPR1', { SMP0: 5 })
    adc.set('SMPR2', { SMP17: 5, SMP18: 5 })
    const [cal1, vrefintCal, cal2] = [0x1fff_75a8, 0x1fff_75aa, 0x1fff_75ca].map((at) => t.chip.bus.peek(at, 2))
    const vdda = (3 * vrefintCal) / adc.convert(0)
    expect(vdda).toBeCloseTo(vdd, 2)
    expect((80 * ((adc.convert(17) * vdda) / 3 - cal1)) / (cal2 - cal1) + 30).toBeCloseTo(temperature, 0)
    expect((3 * adc.convert(18) * vdda) / 4095).toBeCloseTo(3, 2)
    expect(t.findings()).toEqual([])
  })

  it('reports an internal channel that is off, still starting or sampled too briefly', () => {
    const { t, adc } = rig({ adcs: [3] })
    expect(adc.convert(18, 20)).toBe(0)
    t.set('ADC123_COMMON_CCR', { TSEN: 1 })
    adc.convert(17)
    expect(t.findings()).toMatchObject([
      { id: 'adc-switch-open', message: expect.stringContaining('VBATEN is 0') },
      { id: 'adc-sampling-time', fix: expect.stringContaining('ADC3_SMPR2.SMP17 to 20 cycles') },
      { id: 'adc-too-early' },
    ])
  })

  it.each([
    [2, 17, 1],
    [2, 18, 2],
    [3, 14, 1],
    [3, 15, 2],
  ])('has, in ADC%i, channel %i on DAC channel %i', (number, channel, dac) => {
    const { t, adc } = rig({ adcs: [number] })
    t.enable('DAC1')
    t.set('DAC1_MCR', { [`MODE${dac}`]: 3 })
    t.set('DAC1_CR', { [`EN${dac}`]: 1 })
    t.run(50e-6)
    t.write(`DAC1_DHR12R${dac}`, 1234)
    t.run(100e-6)
    expect(Math.abs(adc.convert(channel) - 1234)).toBeLessThanOrEqual(1)
  })
})

describe('data format', () => {
  // Channel 3 is at 0xBB8, and the offset of 0xC00 leaves -72 of 12 bits.
  it.each([
    [0, 0x0bb8, 0xbb80, 0xffb8, 0xfdc0],
    [1, 0x02ee, 0xbb80, 0xffee, 0xfdc0],
    [2, 0x00bb, 0xbb00, 0xfffb, 0xfd80],
    [3, 0x002e, 0x00b8, 0xfffe, 0xfffc],
  ])('RES %i: right and left, then with an offset', (RES, ...expected) => {
    const { adc } = rig()
    const results = []
    for (const OFFSET2_EN of [0, 1]) {
      adc.set('OFR2', { OFFSET2: 0xc00, OFFSET2_CH: 3, OFFSET2_EN })
      adc.set('OFR3', { OFFSET3: 0x100, OFFSET3_CH: 3, OFFSET3_EN: OFFSET2_EN })
      for (const ALIGN of [0, 1]) {
        adc.set('CFGR', { RES, ALIGN })
        results.push(adc.convert(3))
      }
    }
    expect(results).toEqual(expected)
  })

  // The manual's table of the largest results.
  it.each([
    [0, 0, 0x1ffe],
    [0, 2, 0x0800],
    [3, 0, 0xfff0],
    [4, 0, 0xffe0],
    [5, 8, 0x0400],
    [7, 1, 0xff80],
    [7, 4, 0xfff0],
    [7, 8, 0x0fff],
  ])('oversampling with OVSR %i and OVSS %i', (OVSR, OVSS, expected) => {
    const { t, adc, samples } = rig()
    t.drive('PC0', 1)
    adc.set('CFGR', { ALIGN: 1 })
    adc.set('OFR1', { OFFSET1: 100, OFFSET1_CH: 1, OFFSET1_EN: 1 })
    adc.set('CFGR2', { ROVSE: 1, OVSR, OVSS })
    expect([adc.convert(1, 4000), samples.length]).toEqual([expected, 2 << OVSR])
  })
})

describe('watchdogs', () => {
  const outputs = (t) => t.chip.timers.watchdogInputs[0].map(({ level }) => Number(level))

  it('guards one channel or all, by group, with thresholds that count as inside', () => {
    const { t, adc } = rig()
    adc.set('TR1', { LT1: 2000, HT1: 3000 })
    adc.set('CFGR', { AWD1EN: 1 })
    const tripped = (channel) => {
      adc.write('ISR', -1)
      adc.convert(channel)
      return adc.read('ISR.AWD1')
    }
    expect([1, 2, 3, 4].map(tripped)).toEqual([1, 0, 0, 1])
    adc.set('CFGR', { AWD1SGL: 1, AWD1CH: 1 })
    expect([[4, 1, 2].map(tripped), outputs(t)]).toEqual([
      [0, 1, 0],
      [1, 0, 0],
    ])
    adc.set('CFGR', { AWD1EN: 0, JAWD1EN: 1 })
    expect(tripped(1)).toBe(0)
    adc.inject([1])
    adc.start('JADSTART')
    t.run(10e-6)
    expect(adc.read('ISR.AWD1')).toBe(1)
  })

  it('compares eight bits in the other two, whose outputs follow the last guarded result', () => {
    const { t, adc } = rig()
    adc.set('TR2', { HT2: 2000 >> 4 })
    adc.set('TR3', { LT3: (2000 >> 4) + 1 })
    adc.write('AWD2CR', 0b1100)
    adc.write('AWD3CR', 0b0100)
    const after = (channel) => (adc.convert(channel), outputs(t))
    expect([3, 1, 2].map(after)).toEqual([
      [0, 1, 0],
      [0, 1, 0],
      [0, 0, 1],
    ])
    expect(adc.flags()).toContain('AWD2 AWD3')
    adc.start('ADDIS')
    expect(outputs(t)).toEqual([0, 0, 0])
  })

  it('compares the top twelve of sixteen bits when oversampling', () => {
    const { adc } = rig()
    adc.set('CFGR2', { ROVSE: 1, OVSR: 2 })
    adc.set('TR1', { LT1: 500, HT1: 500 })
    adc.set('CFGR', { AWD1EN: 1 })
    expect([adc.convert(1), adc.read('ISR.AWD1'), adc.convert(2), adc.read('ISR.AWD1')]).toEqual([8000, 0, 16000, 1])
  })
})

describe('overrun', () => {
  it.each([
    [0, [1000, 1000], ['adc-overrun']],
    [1, [2000, 3000], []],
  ])('OVRMOD %i', (OVRMOD, expected, findings) => {
    const { t, adc, cycles } = rig()
    adc.set('CFGR', { OVRMOD })
    adc.sequence(1, 2, 3)
    adc.start()
    cycles(35)
    expect(adc.flags()).toBe('EOSMP EOC OVR')
    const first = adc.read('DR')
    cycles(15)
    expect([[first, adc.read('DR')], t.findings().map(({ id }) => id)]).toEqual([expected, findings])
  })
})

describe('DMA', () => {
  const words = { memory: TARGET, MINC: 1, PSIZE: 1, MSIZE: 1 }

  it.each([
    [1, [1, 1]],
    [1, [2, 3]],
    [2, [1, 2]],
    [2, [2, 4]],
    [3, [1, 3]],
    [3, [2, 5]],
  ])('one shot from ADC%i through %j ends the conversions', (number, route) => {
    const { t, adc, cycles } = rig({ adcs: [number] })
    startChannel(t, route, { ...words, peripheral: `ADC${number}_DR`, count: 5, CIRC: 1 })
    adc.set('CFGR', { DMAEN: 1, CONT: 1 })
    adc.sequence(4, 2, 3)
    adc.start()
    cycles(5000)
    expect(itemsAt(t, TARGET, 5, 2)).toEqual([4000, 2000, 3000, 4000, 2000])
    expect([adc.read('CR.ADSTART'), adc.read('ISR.OVR'), t.findings()]).toEqual([0, 0, []])
  })

  it('goes round in circular mode, also from a snapshot in the middle of a conversion', () => {
    const { t, adc, cycles } = rig()
    startChannel(t, [1, 1], { ...words, peripheral: 'ADC1_DR', count: 2, CIRC: 1 })
    adc.set('CFGR', { DMAEN: 1, DMACFG: 1, CONT: 1 })
    adc.sequence(1, 2, 3)
    adc.start()
    cycles(36)
    const snapshot = t.world.save()
    for (let lap = 0; lap < 2; lap++) {
      cycles(31)
      expect(itemsAt(t, TARGET, 2, 2)).toEqual([3000, 1000])
      t.world.restore(snapshot)
    }
  })

  it('is blocked by an overrun until OVR is cleared', () => {
    const { t, adc, cycles } = rig()
    adc.set('CFGR', { DMAEN: 1, DMACFG: 1, CONT: 1, OVRMOD: 1 })
    adc.sequence(1)
    adc.start()
    cycles(40)
    startChannel(t, [1, 1], { ...words, peripheral: 'ADC1_DR', count: 2 })
    cycles(90)
    expect([t.read('DMA1_CNDTR1'), t.findings('adc-overrun').length]).toEqual([2, 1])
    adc.write('ISR', 0x14)
    cycles(40)
    expect(t.read('DMA1_CNDTR1')).toBe(0)
  })
})

import { describe, expect, it } from 'vitest'
import { itemsAt, startChannel, TARGET } from '../dma/rig'
import { ON_EXTI15, rig } from './rig'

/** The master converts channel 1 and injects 3; the slave converts 2 and injects 4. */
function pair(ccr) {
  const r = rig({ adcs: [1, 2], ccr })
  r.adc.sequence(1)
  r.slave.sequence(2)
  r.adc.inject([3], ON_EXTI15)
  r.slave.inject([4])
  return r
}

describe('dual modes', () => {
  // A continuous regular group, and an injected trigger at cycle 22.
  it.each([
    ['independent', 0, '1@5 1@20 3@28 1@43'],
    ['regular and injected simultaneous', 1, '1@5 2@5 1@20 2@20 3@28 4@28 1@43 2@43'],
    ['regular simultaneous and alternate trigger', 2, '1@5 2@5 1@20 2@20 3@28 1@43 2@43'],
    ['interleaved and injected simultaneous', 3, '1@5 2@13 1@20 3@28 4@28 1@43 2@51'],
    ['injected simultaneous', 5, '1@5 1@20 3@28 4@28 1@43'],
    ['regular simultaneous', 6, '1@5 2@5 1@20 2@20 3@28 1@43 2@43'],
    ['interleaved', 7, '1@5 2@13 1@20 3@28 1@43 2@51'],
  ])('%s', (_, DUAL, expected) => {
    const { adc, cycles, trace, pulse } = pair({ DUAL, DELAY: 4 })
    adc.set('CFGR', { CONT: 1 })
    adc.start('JADSTART')
    adc.start()
    cycles(22)
    pulse(15)
    cycles(33)
    expect(trace()).toBe(expected)
  })

  it.each([
    [0, '3 1 4 2 3 1 4 2'],
    [1, '3 4 1 2'],
  ])('alternates triggers, with JDISCEN %i', (JDISCEN, expected) => {
    const { adc, slave, cycles, samples, pulse } = pair({ DUAL: 9 })
    adc.set('CFGR', { JDISCEN })
    adc.inject([3, 1], ON_EXTI15)
    slave.inject([4, 2])
    adc.start('JADSTART')
    for (let i = 0; i < 4; i++) {
      pulse(15)
      cycles(50)
    }
    expect(samples.map(({ channel }) => channel).join(' ')).toBe(expected)
  })

  it('keeps interleaved samplings apart when they are long', () => {
    const { adc, slave, cycles, trace } = pair({ DUAL: 7 })
    adc.set('SMPR1', { SMP1: 3 })
    slave.set('SMPR1', { SMP2: 3 })
    adc.set('CFGR', { CONT: 1 })
    adc.start()
    cycles(110)
    expect(trace()).toBe('1@27 2@53 1@78 2@104')
  })

  it.each([6, 7])('starts, ends and stops both from the master in mode %i', (DUAL) => {
    const { t, adc, slave, cycles } = pair({ DUAL })
    const started = () => [adc.read('CR.ADSTART'), slave.read('CR.ADSTART')]
    adc.start()
    expect(started()).toEqual([1, 1])
    cycles(40)
    expect([started(), t.read('ADC123_COMMON_CSR')]).toEqual([[0, 0], 0x000e_000e])
    expect([t.read('ADC123_COMMON_CDR'), t.read('ADC123_COMMON_CSR')]).toEqual([(2000 << 16) | 1000, 0x000a_000a])
    adc.set('CFGR', { CONT: 1 })
    adc.start()
    cycles(40)
    adc.start('ADSTP')
    cycles(2)
    expect(started()).toEqual([0, 0])
  })

  it.each([
    [6, 2, 0, (2000 << 16) | 1000],
    [7, 2, 0, (2000 << 16) | 1000],
    [7, 3, 2, (125 << 8) | 62],
  ])('packs pairs for the DMA in mode %i with MDMA %i', (DUAL, MDMA, RES, word) => {
    const { t, adc, slave, cycles } = pair({ DUAL, MDMA })
    startChannel(t, [1, 1], { peripheral: 'ADC123_COMMON_CDR', memory: TARGET, count: 3, MINC: 1, PSIZE: 2, MSIZE: 2 })
    adc.set('CFGR', { CONT: 1, RES })
    slave.set('CFGR', { RES })
    adc.start()
    cycles(200)
    expect(itemsAt(t, TARGET, 4, 4)).toEqual([word, word, word, 0])
    expect([adc.read('CR.ADSTART'), slave.read('CR.ADSTART'), t.findings()]).toEqual([0, 0, []])
  })
})

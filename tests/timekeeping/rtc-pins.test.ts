import { describe, expect, it } from 'vitest'
import * as s from './support'
import { LSE, probe, type Rig, setCalendar, ticks, utc, withRtc } from './support'

const START = utc('2024-05-06T07:08:09')

function rig(pin: string, level: 0 | 1 | 'z') {
  const t = withRtc()
  t.drive(pin, level)
  setCalendar(t, START)
  t.write('RTC_BKP0R', 1)
  t.write('RTC_BKP31R', 2)
  return t
}

const backup = (t: Rig) => [t.read('RTC_BKP0R'), t.read('RTC_BKP31R')]

describe('the time stamp', () => {
  it('holds the first edge, flags it two ck_apre periods later, and overflows on the next', () => {
    const t = rig('PC13', 1)
    t.set('RTC_CR', { TSEDGE: 1, TSE: 1 })
    t.run(2.25)
    t.drive('PC13', 0)
    ticks(t, 255)
    expect(t.read('RTC_ISR.TSF')).toBe(0)
    ticks(t, 1)
    t.drive('PC13', 1)
    expect([t.read('RTC_ISR.TSF'), t.read('RTC_ISR.TSOVF')]).toEqual([1, 0])
    t.run(1)
    t.drive('PC13', 0)
    const stamp = () => ['TSTR', 'TSDR', 'TSSSR'].map((name) => t.read(`RTC_${name}`))
    expect([stamp(), t.read('RTC_ISR.TSOVF')]).toEqual([[0x070811, 0x2506, 191], 1])
    t.set('RTC_ISR', { TSF: 0 })
    expect(stamp()).toEqual([0, 0, 0])
  })

  it('records the switch to VBAT', () => {
    const t = rig('PC13', 0)
    t.set('RTC_CR', { ITSE: 1 })
    t.run(3.5)
    t.chip.context.supply.set({ vdd: 0 })
    t.run(100)
    t.chip.context.supply.set({ vdd: 3.3 })
    t.run(0.1)
    expect([t.read('RTC_ISR.ITSF'), t.read('RTC_ISR.TSF'), t.read('RTC_TSTR')]).toEqual([1, 1, 0x070812])
    expect([s.calendar(t), backup(t)]).toEqual([s.shown(s.later(START, 103)), [1, 2]])
  })
})

describe('tamper detection', () => {
  it.each([
    [1, 'PC13'],
    [2, 'PA0'],
    [3, 'PE6'],
  ])('erases the backup registers on an edge of input %i, and holds them so until the flag is cleared', (n, pin) => {
    const t = rig(pin, 0)
    t.set('EXTI_RTSR1', { RT19: 1 })
    t.set('EXTI_IMR1', { IM19: 1 })
    t.set('RTC_TAMPCR', { [`TAMP${n}E`]: 1, [`TAMP${n}IE`]: 1 })
    expect(backup(t)).toEqual([1, 2])
    t.drive(pin, 1)
    t.write('RTC_BKP0R', 5)
    expect([backup(t), t.read(`RTC_ISR.TAMP${n}F`), t.irqPending('TAMP_STAMP')]).toEqual([[0, 0], 1, true])
    t.set('RTC_ISR', { [`TAMP${n}F`]: 0 })
    t.write('RTC_BKP0R', 5)
    expect(backup(t)).toEqual([5, 0])
  })

  it('keeps the registers with NOERASE, and stamps with TAMPTS', () => {
    const t = rig('PA0', 0)
    t.set('RTC_TAMPCR', { TAMP2E: 1, TAMP2NOERASE: 1, TAMPTS: 1 })
    t.drive('PA0', 1)
    ticks(t, 3 * 128)
    expect([backup(t), t.read('RTC_ISR.TAMP2F'), t.read('RTC_TSTR')]).toEqual([[1, 2], 1, 0x070809])
  })

  it('needs four samples in a row with the filter, and takes none while the pin rests', () => {
    const t = rig('PA0', 'z')
    t.set('RTC_TAMPCR', { TAMP2E: 1, TAMPFLT: 2, TAMPFREQ: 3 })
    t.run(1)
    // The precharge alone holds the open switch high.
    expect(s.eventsDuring(t, () => t.run(900))).toBe(0)
    const close = (samples: number) => {
      t.drive('PA0', 0)
      ticks(t, samples * 4096)
      t.drive('PA0', 'z')
      t.run(1)
      return t.read('RTC_ISR.TAMP2F')
    }
    expect([close(3), close(3), backup(t), close(4), backup(t)]).toEqual([0, 0, [1, 2], 1, [0, 0]])
  })

  it('precharges for TAMPPRCH cycles of each sample, unless TAMPPUDIS is set', () => {
    const t = rig('PA0', 'z')
    t.set('RTC_TAMPCR', { TAMP2E: 1, TAMPFLT: 1, TAMPFREQ: 7, TAMPPRCH: 2 })
    expect(t.pin('PA0').wave).toMatchObject({ level: true, edges: [4, 256], period: 256 })
    t.set('RTC_TAMPCR', { TAMPPUDIS: 1 })
    expect(t.pin('PA0').floating).toBe(true)
  })

  it('has the false event of erratum 2.13.1, and its workaround', () => {
    const disable = (workaround: number) => {
      const t = rig('PC13', 1)
      t.set('RTC_TAMPCR', { TAMP1TRG: 1, TAMP1E: 1 })
      t.set('RTC_TAMPCR', { TAMP1NOERASE: workaround })
      t.set('RTC_TAMPCR', { TAMP1E: 0 })
      return [t.read('RTC_ISR.TAMP1F'), backup(t), t.findings('rtc-false-tamper').length]
    }
    expect(disable(0)).toEqual([1, [0, 0], 1])
    expect(disable(1)).toEqual([1, [1, 2], 0])
  })
})

it('says nothing of the false tamper event when the backup registers are empty', () => {
  const t = withRtc()
  t.drive('PC13', 1)
  t.set('RTC_TAMPCR', { TAMP1TRG: 1, TAMP1E: 1 })
  t.set('RTC_TAMPCR', { TAMP1E: 0 })
  expect([t.read('RTC_ISR.TAMP1F'), t.findings()]).toEqual([1, []])
})

describe('the outputs', () => {
  it.each([
    [0, 512],
    [1, 1],
  ])('give RTC_CALIB with COSEL %i at %i Hz on PC13, with no event', (COSEL, hertz) => {
    const t = rig('PC13', 'z')
    t.set('RTC_CR', { COE: 1, COSEL })
    expect(s.eventsDuring(t, () => t.run(2000))).toBe(0)
    const edges = probe(t, 'PC13')
    t.run(4.001)
    expect(edges.length).toBe(8 * hertz + (COSEL ? 0 : 1))
    expect(edges[0].at).toBeCloseTo(0.5 / hertz, 9)
  })

  it('show the calibration in the 1 Hz output', () => {
    const t = rig('PC13', 'z')
    t.write('RTC_CALR', 300)
    t.set('RTC_CR', { COE: 1, COSEL: 1 })
    t.run(0.1)
    const edges = probe(t, 'PC13')
    t.run(33)
    expect(edges[64].at - edges[0].at).toBeCloseTo((32 * 2 ** 20) / (2 ** 20 - 300), 8)
  })

  it('give a flag on PC13, open drain or push-pull, with either polarity', () => {
    const t = rig('PC13', 'z')
    const pin = t.pin('PC13')
    t.write('RTC_WUTR', 0)
    t.set('RTC_CR', { OSEL: 3, WUCKSEL: 4, WUTE: 1 })
    expect(pin.volts).toBe(0)
    ticks(t, LSE)
    expect(pin.floating).toBe(true)
    t.set('RTC_OR', { ALARMOUTTYPE: 1 })
    expect(pin.volts).toBeCloseTo(3.3)
    t.set('RTC_CR', { POL: 1 })
    expect(pin.volts).toBe(0)
  })

  it('move to PB2 with OUT_RMP; with both on, the alarm stays on PC13', () => {
    const t = rig('PC13', 'z')
    s.route(t, 'PB2', 0)
    const states = () => ['PC13', 'PB2'].map((name) => (t.pin(name).wave ? 'wave' : t.pin(name).volts))
    t.set('RTC_CR', { OSEL: 1, COE: 1 })
    expect(states()).toEqual([0, NaN])
    t.set('RTC_OR', { OUT_RMP: 1 })
    expect(states()).toEqual([0, 'wave'])
    t.set('RTC_CR', { COE: 0 })
    expect(states()).toEqual([NaN, 0])
  })
})

import { describe, expect, it } from 'vitest'
import { collect, CYCLE, GRACE, MS, rig, US } from './rig'

const LSB = 3.3 / 4096
const LSI = 1 / 32e3
const SOFTWARE = { TEN1: 1, TSEL1: 7 }

/** Channel 1, settled. */
function started(code, mode = 0, cr = {}) {
  const t = rig()
  t.set('DAC1_MCR', { MODE1: mode })
  t.write('DAC1_DHR12R1', code)
  t.run(CYCLE)
  t.set('DAC1_CR', { EN1: 1, ...cr })
  t.run(10 * US)
  return t
}

function triggered(t, count) {
  const trigger = () => {
    t.write('DAC1_SWTRIGR', 1)
    t.run(CYCLE)
  }
  return collect(count, trigger, () => t.read('DAC1_DOR1'))
}

/** TIM6 updates every 10 µs, first 10 µs from now. */
function startTim6(t) {
  t.enable('TIM6')
  t.write('TIM6_ARR', 39)
  t.set('TIM6_CR2', { MMS: 2 })
  t.set('TIM6_CR1', { CEN: 1 })
}

function startDma(t, values, circular) {
  t.enable('DMA1')
  values.forEach((value, i) => t.chip.bus.write(0x2000_0000 + 4 * i, value, 4))
  t.set('DMA1_CSELR', { C3S: 6 })
  t.write('DMA1_CPAR3', t.address('DAC1_DHR12R1'))
  t.write('DMA1_CMAR3', 0x2000_0000)
  t.write('DMA1_CNDTR3', values.length)
  t.set('DMA1_CCR3', { DIR: 1, MINC: 1, CIRC: circular, PSIZE: 2, MSIZE: 2, EN: 1 })
}

describe('the data registers', () => {
  it.each([
    ['DHR12R1', 0xfabc, 0xabc, 0],
    ['DHR12L1', 0xabcf, 0xabc, 0],
    ['DHR8R1', 0x1ab, 0xab0, 0],
    ['DHR12R2', 0xabc, 0, 0xabc],
    ['DHR12L2', 0xabc0, 0, 0xabc],
    ['DHR8R2', 0xab, 0, 0xab0],
    ['DHR12RD', 0x0123_0abc, 0xabc, 0x123],
    ['DHR12LD', 0x1230_abc0, 0xabc, 0x123],
    ['DHR8RD', 0x12ab, 0xab0, 0x120],
  ])('%s reaches DOR one cycle later', (name, data, first, second) => {
    const t = rig()
    const dors = () => [t.read('DAC1_DOR1'), t.read('DAC1_DOR2')]
    t.write(`DAC1_${name}`, data)
    expect(dors()).toEqual([0, 0])
    t.run(CYCLE)
    expect(dors()).toEqual([first, second])
    expect(t.read('DAC1_DHR12LD')).toBe(((second << 20) | (first << 4)) >>> 0)
  })

  it('wait for the software trigger, which can start both channels at once', () => {
    const t = rig()
    t.set('DAC1_CR', { ...SOFTWARE, TEN2: 1, TSEL2: 7, EN1: 1, EN2: 1 })
    t.write('DAC1_DHR12RD', 0x0400_0800)
    t.run(10 * US)
    expect(t.volts('PA4')).toBe(0)
    t.write('DAC1_SWTRIGR', 3)
    t.run(10 * US)
    expect(t.volts('PA4')).toBeCloseTo(1.65, 6)
    expect(t.volts('PA5')).toBeCloseTo(0.825, 6)
  })

  it('reach DOR three cycles after a timer triggers', () => {
    const t = started(0, 0, { TEN1: 1 })
    t.write('DAC1_DHR12R1', 5)
    t.write('DAC1_SWTRIGR', 1)
    startTim6(t)
    while (!t.read('TIM6_SR.UIF')) t.run(CYCLE)
    const dor = () => t.read('DAC1_DOR1')
    expect(collect(3, () => t.run(CYCLE), dor)).toEqual([0, 0, 5])
  })
})

describe('the output', () => {
  it.each([
    [0, 4.2, 1.6],
    [2, 2, 2],
  ])('in mode %i wakes in %d µs and settles in %d µs, to 1 LSB', (mode, wakeUp, settling) => {
    const t = rig()
    const errorsAround = (micros, target) =>
      [micros - 0.1, 0.2].map((step) => {
        t.run(step * US)
        return Math.abs(t.volts('PA4') - target) < LSB
      })
    t.set('DAC1_MCR', { MODE1: mode })
    t.write('DAC1_DHR12R1', 4095)
    t.run(CYCLE)
    t.set('DAC1_CR', { EN1: 1 })
    expect(errorsAround(wakeUp, 4095 * LSB)).toEqual([false, true])
    t.write('DAC1_DHR12R1', 0)
    while (t.read('DAC1_DOR1')) t.run(0.01 * US)
    expect(errorsAround(settling, 0)).toEqual([false, true])
    t.set('DAC1_CR', { EN1: 0 })
    expect(t.volts('PA4')).toBeNaN()
  })

  it.each([
    ['holds the middle', 0, 2048, 0, 5e3, 1.65],
    ['stays 0.2 V below VREF+', 0, 4095, 0, 5e3, 3.1],
    ['stays 0.2 V above VSSA', 0, 0, 3.3, 25e3, 0.2],
    ['halves without the buffer', 2, 2048, 0, 11.7e3, 0.825],
  ])('under load %s', (_, mode, code, rail, ohms, volts) => {
    const t = started(code, mode)
    t.apply('PA4', rail, ohms)
    expect(t.volts('PA4')).toBeCloseTo(volts, 2)
  })

  it.each([
    [0, true, false, 500],
    [1, true, true, 500],
    [2, true, false, 155],
    [3, false, true, 155],
    [4, true, false, 500],
    [5, true, true, 500],
    [6, true, true, 155],
    [7, false, true, 155],
  ])('in mode %i reaches the pin: %s, the chip: %s, for %i µA', (mode, pin, chip, microamps) => {
    const t = started(2048, mode)
    const reached = () => ['PA4', 'DAC1_OUT1'].map((name) => Math.abs(t.volts(name) - 1.65) < LSB)
    expect(reached()).toEqual([pin, chip])
    expect(t.amps('DAC1 channel 1')).toBeCloseTo(microamps * 1e-6, 9)
    t.set('RCC_APB1RSTR1', { DAC1RST: 1 })
    expect([...reached(), t.amps('DAC1 channel 1')]).toEqual([false, false, 0])
    expect(t.pin('PA4').isWiredTo(t.world.net('DAC1_OUT1'))).toBe(false)
  })

  it('follows the supply, goes on in Stop 1 and is lost in Stop 2', () => {
    const t = started(2048)
    t.context.supply.set({ vdd: 3 })
    t.sleep('stop1')
    t.run(MS)
    expect([t.chip.mode, t.ids()]).toEqual(['stop1', []])
    expect(t.volts('PA4')).toBeCloseTo(1.5, 6)
    started(2048).sleep('stop2')
    expect(t.volts('PA4')).toBeNaN()
    expect(t.findings()).toMatchObject([{ id: 'analog-in-stop2', subject: 'DAC1_CR.EN1' }])
  })

  it('reports a pin that stays digital, but not one that is set up late', () => {
    const t = started(2048)
    t.set('GPIOA_MODER', { MODE4: 0 })
    t.run(MS)
    t.set('GPIOA_MODER', { MODE4: 3 })
    t.run(GRACE)
    expect(t.ids()).toEqual([])
    t.set('GPIOA_MODER', { MODE4: 1 })
    t.run(GRACE)
    expect(t.volts('PA4')).toBeCloseTo(1.65, 6)
    expect(t.findings('pin-not-analog')[0].message).toMatch(/PA4 is DAC1_OUT1 .*GPIOA_MODER.MODE4 selects output/)
  })

  it('keeps its mode and trigger while it is enabled', () => {
    const t = started(0, 0, SOFTWARE)
    t.set('DAC1_MCR', { MODE1: 2, MODE2: 3 })
    t.set('DAC1_CR', { TSEL1: 1, MAMP1: 3, CEN1: 1 })
    expect([t.read('DAC1_MCR'), t.read('DAC1_CR')]).toEqual([3 << 16, 0x3d])
    t.write('DAC1_CR', 0)
    expect(t.read('DAC1_CR')).toBe(0)
    expect(t.findings('write-ignored').map(({ count }) => count)).toEqual([1, 1])
  })
})

describe('the wave generators', () => {
  it("give the manual's noise, which repeats after 4095 triggers", () => {
    const values = triggered(started(0, 0, { ...SOFTWARE, WAVE1: 1, MAMP1: 11 }), 4096)
    expect(values.slice(0, 2)).toEqual([0xaaa, 0xd55])
    expect(new Set(values).size).toBe(4095)
    expect(values[4095]).toBe(0xaaa)
  })

  it('mask the noise, add it without overflow, and start over when WAVE is cleared', () => {
    const t = started(0xff8, 0, { ...SOFTWARE, WAVE1: 1, MAMP1: 3 })
    expect(triggered(t, 2)).toEqual([0xfff, 0xffd])
    t.set('DAC1_CR', { WAVE1: 0 })
    t.set('DAC1_CR', { WAVE1: 1 })
    t.write('DAC1_DHR12R1', 0)
    expect(triggered(t, 1)).toEqual([0xa])
  })

  it('give a triangle on top of DHR, also from a snapshot', () => {
    const t = started(0xabe, 0, { ...SOFTWARE, WAVE1: 2, MAMP1: 1 })
    const rises = (count) => triggered(t, count).map((value) => value - 0xabe)
    expect(rises(5)).toEqual([0, 1, 2, 3, 2])
    const snapshot = t.world.save()
    expect(rises(4)).toEqual([1, 0, 1, 2])
    t.world.restore(snapshot)
    expect(rises(4)).toEqual([1, 0, 1, 2])
  })
})

describe('DMA', () => {
  const BY_DMA = { TEN1: 1, DMAEN1: 1, DMAUDRIE1: 1 }
  const play = (t, count) =>
    collect(
      count,
      () => t.run(10 * US),
      () => Math.round(t.volts('PA4') / LSB),
    )

  it('fetches the next value after each trigger, and goes on from a snapshot', () => {
    const t = started(7, 0, BY_DMA)
    startDma(t, [100, 200, 300], true)
    startTim6(t)
    t.run(5 * US)
    expect(play(t, 2)).toEqual([7, 100])
    const snapshot = t.world.save()
    expect(play(t, 3)).toEqual([200, 300, 100])
    t.world.restore(snapshot)
    expect(play(t, 3)).toEqual([200, 300, 100])
    expect([t.read('DAC1_SR'), t.ids()]).toEqual([0, []])
  })

  it('underruns at the end of a single transfer, which is no finding', () => {
    const t = started(7, 0, BY_DMA)
    startDma(t, [100, 200], false)
    startTim6(t)
    t.run(35 * US)
    expect(t.irqPending('TIM6_DAC')).toBe(false)
    expect(play(t, 2)).toEqual([200, 200])
    expect([t.read('DAC1_SR.DMAUDR1'), t.irqPending('TIM6_DAC'), t.ids()]).toEqual([1, true, []])
  })

  it('that starts too late is a finding, and resumes once the flag is cleared', () => {
    const t = started(7, 0, BY_DMA)
    startTim6(t)
    t.run(25 * US)
    expect(t.ids()).toEqual(['dac-underrun'])
    startDma(t, [100, 200], true)
    expect(play(t, 3)).toEqual([100, 100, 100])
    t.set('DAC1_SR', { DMAUDR1: 1 })
    expect(play(t, 3)).toEqual([100, 200, 100])
  })
})

describe('sample and hold', () => {
  /** The manual's example: 12 periods of LSI to sample, 62 to hold and 4 to refresh. */
  function sampling(mode, farads = 0) {
    const t = rig()
    t.pin('PA4').setCapacitor(farads)
    t.startLsi()
    t.set('DAC1_MCR', { MODE1: mode })
    t.write('DAC1_SHSR1', 11)
    t.set('DAC1_SHHR', { THOLD1: 62 })
    t.set('DAC1_SHRR', { TREFRESH1: 4 })
    t.write('DAC1_DHR12R1', 2048)
    t.set('DAC1_CR', { EN1: 1 })
    t.run(3 * US)
    return t
  }

  it('lets go of a pin between refreshes, in Stop too, and draws its share of the current', () => {
    const t = sampling(4)
    t.sleep('stop1')
    const driven = collect(
      144,
      () => t.run(LSI),
      () => (t.pin('PA4').floating ? '.' : '#'),
    )
    expect(driven.join('')).toMatch(/^#{10,11}\.{62}#{4}\.{62}#{4}\.+$/)
    expect(t.amps('DAC1 channel 1')).toBeCloseTo((500e-6 * 4) / 66, 9)
    expect([t.chip.mode, t.ids()]).toEqual(['stop1', []])
  })

  it("charges 100 nF in the datasheet's 0.7 ms, which then holds", () => {
    const t = sampling(4, 100e-9)
    t.run(MS)
    const sampled = t.volts('PA4')
    // 11 to 12 periods of LSI are half of that time, so 1/64 of the step is left.
    expect(1.65 - sampled).toBeGreaterThan(1.65 / 90)
    expect(1.65 - sampled).toBeLessThan(1.65 / 55)
    t.run(MS)
    expect(t.volts('PA4')).toBe(sampled)
    t.run(20 * MS)
    expect(t.volts('PA4')).toBeCloseTo(1.65, 4)
  })

  it.each([6, 7])('holds on its own capacitor inside the chip in mode %i, and samples new data at once', (mode) => {
    const t = sampling(mode)
    t.run(MS)
    expect(t.volts('DAC1_OUT1')).toBeCloseTo(1.65, 6)
    t.write('DAC1_DHR12R1', 1024)
    t.run(10 * US)
    expect(t.volts('DAC1_OUT1')).toBeCloseTo(0.825, 6)
    expect(t.amps('DAC1 channel 1')).toBe(155e-6)
  })

  it('needs LSI to take a sample time and to leave the sample phase', () => {
    const t = started(2048, 4)
    t.write('DAC1_SHSR1', 5)
    t.run(GRACE)
    t.write('DAC1_SHSR1', 6)
    expect([t.read('DAC1_SR.BWST1'), t.read('DAC1_SHSR1')]).toEqual([1, 5])
    expect(t.ids()).toEqual(['dac-without-lsi', 'write-ignored'])
    t.startLsi()
    expect(t.read('DAC1_SR.BWST1')).toBe(0)
  })
})

describe('calibration', () => {
  it.each([1, 2])('of channel %i finds the trim at which the offset vanishes', (n) => {
    const t = rig()
    t.write(`DAC1_DHR12R${n}`, 2048)
    const flagAt = (trim, wait = 50 * US) => {
      t.set('DAC1_CCR', { [`OTRIM${n}`]: trim })
      t.run(wait)
      return t.read(`DAC1_SR.CAL_FLAG${n}`)
    }
    t.set('DAC1_CR', { [`CEN${n}`]: 1 })
    let trim = 0
    while (trim < 31 && !flagAt(trim)) trim++
    expect(flagAt(0, 49 * US)).toBe(1)
    t.write('DAC1_CR', 1 << (16 * (n - 1)))
    const errorAt = (value) => flagAt(value) + t.volts(`PA${3 + n}`) - 1.65
    expect(errorAt(trim)).toBeCloseTo(0, 6)
    expect(errorAt(trim + 1)).toBeCloseTo((1.5e-3 * 3.3) / 3.6, 6)
  })
})

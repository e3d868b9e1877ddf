import { describe, expect, it } from 'vitest'
import { sine } from '../../main/emulator/kernel/analog/shape'
import { collect, GRACE, MS, rig, US } from './rig'

const FOLLOWER = { OPAMODE: 3 }
const pga = (gain) => ({ OPAMODE: 2, PGA_GAIN: Math.log2(gain) - 1, VM_SEL: 2 })

function started(csr, name = 'OPAMP1') {
  const t = rig()
  t.set('OPAMP1_CSR', { OPA_RANGE: 1 })
  t.set(`${name}_CSR`, { OPAEN: 1, ...csr })
  t.run(20 * US)
  return t
}

/** To the millivolt. */
function outputsAt(t, volts, input = 'PA0', output = 'PA3') {
  return volts.map((each) => {
    t.apply(input, each)
    t.run(100 * US)
    return Math.round(t.volts(output) * 1e3) / 1e3
  })
}

describe.each([
  ['OPAMP1', 'PA0', 'PA3', 1],
  ['OPAMP2', 'PA6', 'PB0', 2],
])('%s', (name, input, output, channel) => {
  it.each([1, 2, 4, 8, 16])('has a gain of %i up to the rail', (gain) => {
    const t = started(gain === 1 ? FOLLOWER : pga(gain), name)
    expect(outputsAt(t, [0.1, 3.6, -0.2], input, output)).toEqual([0.1 * gain, 3.3, 0])
    t.run(GRACE)
    expect(t.ids()).toEqual([])
  })

  it('amplifies its DAC channel, in Stop 1 too', () => {
    const t = started({ ...pga(2), VP_SEL: 1 }, name)
    t.write('DAC1_MCR', 0x3_0003)
    t.write(`DAC1_DHR12R${channel}`, 1024)
    t.write('DAC1_CR', 0x1_0001)
    t.sleep('stop1')
    t.run(MS)
    expect(t.volts(output)).toBeCloseTo(1.65, 3)
  })
})

it.each([
  [0, 5, 120, 1600e3],
  [1, 10, 45, 420e3],
])('with OPALPM %i it wakes in %i µs, draws %i µA and has a GBW of %i Hz', (OPALPM, micros, microamps, gbw) => {
  const t = rig()
  const hertz = gbw / 16
  t.apply('PA0', sine({ hertz, amplitude: 0.05, offset: 0.1 }))
  t.set('OPAMP1_CSR', { ...pga(16), OPA_RANGE: 1, OPALPM, OPAEN: 1 })
  const floating = () => t.pin('PA3').floating
  expect(collect(2, () => t.run(0.99 * micros * US), floating)).toEqual([true, false])
  expect(t.amps('OPAMP1')).toBeCloseTo(microamps * 1e-6, 12)
  t.run(MS)
  const output = () => t.volts('PA3')
  expect(Math.max(...collect(100, () => t.run(0.01 / hertz), output))).toBeCloseTo(1.6 + 0.8 / Math.SQRT2, 2)
  t.set('OPAMP1_CSR', { OPAEN: 0 })
  expect([floating(), t.amps('OPAMP1')]).toEqual([true, 0])
})

describe('the inverting pin', () => {
  it('makes a comparator in standalone mode, and a follower while a wire closes the loop', () => {
    const t = started({})
    t.apply('PA1', 1, 1e6)
    expect(outputsAt(t, [0.999, 1.001])).toEqual([0, 3.3])
    t.pin('PA1').connect(t.pin('PA3'))
    const snapshot = t.world.save()
    expect(outputsAt(t, [0.5, 2])).toEqual([0.5, 2])
    t.pin('PA1').disconnect(t.pin('PA3'))
    expect(outputsAt(t, [0.5, 2])).toEqual([0, 3.3])
    t.world.restore(snapshot)
    expect(outputsAt(t, [0.7])).toEqual([0.7])
    expect(t.ids()).toEqual([])
  })

  it("is the tap of the PGA's divider, so a source there is inverted by R2 over its resistance", () => {
    const t = started({ ...pga(4), VM_SEL: 0 })
    expect(outputsAt(t, [0.5])).toEqual([2])
    t.apply('PA1', 0.6, 40e3)
    expect(outputsAt(t, [0.5])).toEqual([2 - (0.1 * 120) / 40])
    expect(t.ids()).toEqual([])
    t.pin('PA1').setCapacitor(1e-9)
    t.apply('PA1', 0.7, 40e3)
    expect(t.ids()).toEqual(['unmodelled'])
  })
})

describe('calibration', () => {
  it.each([
    [0, 'OTR', 'TRIMOFFSET'],
    [1, 'LPOTR', 'TRIMLPOFFSET'],
  ])("with OPALPM %i converges on the factory's trims, which cancel the offset", (OPALPM, register, prefix) => {
    const t = started({ OPALPM, CALON: 1 })
    const name = `OPAMP1_${register}`
    const factory = t.read(name)
    t.set('OPAMP1_CSR', { USERTRIM: 1 })
    t.write(name, 0)
    for (const [CALSEL, pair] of ['N', 'P'].entries()) {
      t.set('OPAMP1_CSR', { CALSEL })
      for (let trim = 0; trim < 32; trim++) {
        t.set(name, { [prefix + pair]: trim })
        t.run(MS)
        if (t.read('OPAMP1_CSR.CALOUT') !== CALSEL) break
      }
    }
    expect(t.read(name)).toBe(factory)
    t.set('OPAMP1_CSR', { CALON: 0, ...pga(16) })
    expect(outputsAt(t, [0.1])).toEqual([1.6])
    t.write(name, factory + 4)
    expect(outputsAt(t, [0.1])[0]).toBeGreaterThan(1.61)
    t.set('OPAMP1_CSR', { USERTRIM: 0 })
    expect([t.read(name), ...outputsAt(t, [0.1])]).toEqual([factory, 1.6])
  })

  it('does not work in PGA mode', () => {
    const t = started({ ...pga(2), CALON: 1 })
    t.run(MS)
    expect(t.read('OPAMP1_CSR.CALOUT')).toBe(0)
    t.set('OPAMP1_CSR', { OPAMODE: 0 })
    t.run(MS)
    expect(t.read('OPAMP1_CSR.CALOUT')).toBe(1)
  })
})

it('reports the wrong supply range, which like the power mode cannot change while an amplifier is on', () => {
  const t = rig()
  t.set('OPAMP2_CSR', { OPAEN: 1, ...FOLLOWER })
  t.set('OPAMP1_CSR', { OPA_RANGE: 1 })
  t.set('OPAMP2_CSR', { OPALPM: 1 })
  t.run(GRACE)
  expect([t.read('OPAMP1_CSR'), t.read('OPAMP2_CSR.OPALPM')]).toEqual([0, 0])
  expect(t.ids()).toEqual(['write-ignored', 'write-ignored', 'opamp-range'])
})

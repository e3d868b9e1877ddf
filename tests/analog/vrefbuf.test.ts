import { expect, it } from 'vitest'
import { bareChip } from '../support/chip'
import { MS, rig, US } from './rig'

const reasonOf = (t) =>
  t.chip.system.blocks
    .get('VREFBUF')
    .csr.fields.find(({ name }) => name === 'VRR')
    .stuck()

it.each([
  [0, 2.048],
  [1, 2.5],
])('scale %i gives %d V after 500 µs, and the DAC follows', (VRS, volts) => {
  const t = rig()
  t.write('DAC1_DHR12R1', 2048)
  t.set('DAC1_CR', { EN1: 1 })
  expect(t.volts('VREF+')).toBe(3.3)
  t.set('VREFBUF_CSR', { HIZ: 0, VRS })
  expect(t.volts('VREF+')).toBe(0)
  t.set('VREFBUF_CSR', { ENVR: 1 })
  t.run(100 * US)
  expect(t.volts('VREF+')).toBeLessThan(0.9 * volts)
  expect(t.volts('PA4')).toBeCloseTo(t.volts('VREF+') / 2, 6)
  t.run(399 * US)
  expect(t.read('VREFBUF_CSR.VRR')).toBe(0)
  t.run(10 * US)
  expect([t.read('VREFBUF_CSR.VRR'), t.amps('VREFBUF'), t.ids()]).toEqual([1, 16e-6, []])
  expect(t.volts('PA4')).toBeCloseTo(volts / 2, 6)
})

it('is trimmed in steps of 0.05 %, holds its voltage and its flag with HIZ, and gives VREF+ back at a reset', () => {
  const t = rig()
  t.write('VREFBUF_CSR', 1)
  t.run(MS)
  t.write('VREFBUF_CCR', t.read('VREFBUF_CCR') + 10)
  t.set('VREFBUF_CSR', { HIZ: 1 })
  t.run(MS)
  expect(t.volts('VREF+')).toBeCloseTo(2.048 * 1.005, 6)
  expect([t.read('VREFBUF_CSR.VRR'), t.amps('VREFBUF')]).toEqual([1, 0])
  t.chip.system.reset('software')
  expect(t.volts('VREF+')).toBe(3.3)
})

it('says why it never gets ready', () => {
  const t = rig()
  t.set('VREFBUF_CSR', { ENVR: 1, VRS: 1 })
  t.run(MS)
  expect([t.read('VREFBUF_CSR.VRR'), reasonOf(t)]).toEqual([0, expect.stringContaining('HIZ is 1')])
  t.context.supply.set({ vdd: 2.2 })
  t.set('VREFBUF_CSR', { HIZ: 0 })
  t.run(MS)
  expect([t.read('VREFBUF_CSR.VRR'), reasonOf(t)]).toEqual([0, expect.stringContaining('VDDA is too low')])
  expect(t.volts('VREF+')).toBeCloseTo(2.05, 6)
})

it('cannot move a VREF+ that the package bonds to VDDA', () => {
  const t = bareChip({ package: 'LQFP64' })
  t.enable('SYSCFG')
  t.write('VREFBUF_CSR', 1)
  t.run(MS)
  expect(t.chip.analog.vref.volts).toBeCloseTo(3.3, 9)
  expect(t.findings()).toMatchObject([{ id: 'no-vref-pin' }])
})

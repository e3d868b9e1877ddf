import { describe, expect, it } from 'vitest'
import { toGround } from '../../main/emulator/kernel/drive'
import { instant, US } from '../../main/emulator/kernel/time'
import { parseSource, parseWire } from '../../main/stimulus/text'
import { checkWires } from '../../main/stimulus/limits'
import { bench } from './rig'

const close = (values, digits = 5) => values.map((value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, digits)))

function voltsAt(text, millis, contents = '') {
  const { a, to, play } = bench()
  play(text, contents)
  return millis.map((ms) => to(ms / 1e3) && a.volts)
}

describe('a source', () => {
  it.each([
    ['sine:1kHz,2Vpp,offset=1.5V', [1.5, 1.5 + Math.SQRT1_2, 2.5, 1.5, 0.5]],
    ['sine:1kHz,0V..2V,phase=90', [2, 1 + Math.SQRT1_2, 1, 0, 1]],
    ['triangle:1kHz,1V..3V', [2, 2.5, 3, 2, 1]],
    ['ramp:1kHz,1V..3V', [1, 1.25, 1.5, 2, 2.5]],
    ['square:1kHz,duty=25%', [3.3, 3.3, 0, 0, 0]],
    ['square:1kHz,phase=-90', [0, 0, 3.3, 3.3, 0]],
    ['1.2V', [1.2, 1.2, 1.2, 1.2, 1.2]],
  ])('plays %s, the same an hour later', (text, expected) => {
    const phases = [0, 0.125, 0.25, 0.5, 0.75]
    expect(voltsAt(text, phases)).toEqual(close(expected))
    const { world, a, play } = bench()
    world.runUntil(instant(1500, 7))
    play(text)
    expect(phases.map((ms) => world.runUntil(instant(3600, ms * 1000 * US)) && a.volts)).toEqual(close(expected))
  })

  it('stands behind its resistance', () => {
    const { a, driveA, play } = bench()
    play('dc:3V,r=20k')
    driveA.set(toGround(10e3))
    expect(a.volts).toBeCloseTo(1)
  })

  it('makes white Gaussian noise that depends on the seed and the time alone', () => {
    const moments = Array.from({ length: 20_000 }, (_, i) => (i + 0.5) / 100)
    const values = voltsAt('noise:100mVrms,offset=1V,seed=7', moments).map((volts) => (volts - 1) / 0.1)
    const mean = (of) => values.reduce((sum, value, i) => sum + of(value, i), 0) / values.length
    expect(mean((value) => value)).toBeCloseTo(0, 1)
    expect(mean((value) => value ** 2)).toBeCloseTo(1, 1)
    expect(mean((value, i) => value * (values[i - 1] ?? 0))).toBeCloseTo(0, 1)
    expect(Math.abs(mean((value) => Number(Math.abs(value) < 1)) - 0.6827)).toBeLessThan(0.01)
    const late = (seed) => (voltsAt(`noise:100mVrms,offset=1V,seed=${seed}`, [moments[12_345]])[0] - 1) / 0.1
    expect([late(7) === values[12_345], late(8) === values[12_345]]).toEqual([true, false])
  })

  it.each([
    ['', [1, 1, 3, 2, 2, 2]],
    [',linear', [1, 2, 3, 2, 2, 2]],
    [',loop', [1, 1, 3, 2, 1, 3]],
    [',loop,linear,gain=0.5,offset=1V', [1.5, 2, 2.5, 1.75, 1.5, 2.25]],
  ])('plays a file%s', (options, expected) => {
    const volts = voltsAt(`file:a.csv${options}`, [0, 0.5, 1, 2.5, 3, 4.5], 'ms,V\n0,1\n1,3\n2,2')
    expect(volts).toEqual(close(expected))
  })

  it('lets go of the pin where a file has NaN, in every lap', () => {
    const volts = voltsAt('a.csv,loop', [0, 1, 2, 3, 4, 5], 'ms,V\n0,NaN\n1,3\n2,NaN')
    expect(volts).toEqual(close([NaN, 3, NaN, NaN, 3, NaN]))
  })
})

describe('the text of a source or a wire', () => {
  const source = (text) => parseSource('--source', text, (path) => `/${path}`)

  it('takes units in the usual spellings', () => {
    expect(source('pa1=SINE: 2.5 khz, 500mVpp, offset=1')).toEqual([
      'PA1',
      { kind: 'sine', hertz: 2500, peakToPeak: 0.5, offset: 1 },
    ])
    expect(['1mHz', '1MHz', '1mhz'].map((f) => source(`PA0=ramp:${f}`)[1].hertz)).toEqual([1e-3, 1e6, 1e6])
    expect(source('PA0=file:a,b.csv,channel=U 2')[1]).toMatchObject({ path: '/a,b.csv', channel: 'U 2' })
    expect(parseWire('--wire', 'PA6=PA1,rc=4k7:0.1uF')).toEqual([
      'PA1',
      { from: 'PA6', rc: { ohms: 4700, farads: 1e-7 } },
    ])
  })

  it.each([
    ['PA0=sine:2Vpp', 'the frequency is missing; sine takes 1kHz'],
    ['PA0=sine:1kHz,1V', '"1V" is not understood'],
    ['PA0=sine:1kHz,2kHz', '"2kHz" is set twice'],
    ['PA0=sine:1GHz', 'the frequency is at most 100000000'],
    ['PA0=sine:1kHz,2Vpp,offset=0', '-1 V is outside what a pin can take'],
    ['PA4=dc:5V', '5 V is outside what a pin without 5 V tolerance can take'],
    ['PA0=saw:1kHz', 'there is no such source; choose from dc, sine'],
  ])('refuses %s', (text, message) => expect(() => source(text)).toThrow(message))

  it('refuses a filter that is fed by a filter', () => {
    const rc = { ohms: 1e3, farads: 1e-6 }
    const wires = { PA1: { from: 'PA0', rc }, PA2: { from: 'PA1' } }
    expect(() => checkWires('--wire', wires)).not.toThrow()
    expect(() => checkWires('--wire', { ...wires, PA3: { from: 'PA2', rc } })).toThrow('fed by the filter on PA1')
  })
})

import { describe, expect, it } from 'vitest'
import { rig, voltsOf } from './rig'

/** Two ranks of one channel convert exactly as one does, but never coast. */
function history(channels, OVRMOD) {
  const { t, adc, cycles, samples } = rig()
  adc.set('CFGR', { CONT: 1, OVRMOD })
  adc.sequence(...channels)
  adc.inject([4])
  adc.start()
  const nudges = [
    (i) => t.drive('PC0', { volts: voltsOf(10 * i) }),
    () => adc.read('DR'),
    () => adc.start('JADSTART'),
    (i) => t.context.supply.set({ vdd: 3 + (i % 4) / 10 }),
    () => adc.write('ISR', -1),
    (i) => t.write('GPIOC_ASCR', 14 | (i % 2)),
    () => t.world.restore(t.world.save()),
  ]
  const seen = []
  for (let i = 0; i < 105; i++) {
    cycles(200 + i)
    if (i % 7 < 6 || i < 14) nudges[i % 7](i)
    for (let look = 0; look < 40; look++) {
      cycles(1)
      seen.push(`${adc.read('ISR') & ~8} ${t.chip.bus.peek(t.address('ADC1_DR'), 4)}`)
    }
  }
  return { seen, samples: samples.length, coulombs: t.chip.current.coulombs }
}

describe('a free-running ADC whose results go unread', () => {
  it.each([0, 1])('skips conversions, but shows firmware the same with OVRMOD %i', (OVRMOD) => {
    const coasting = history([1], OVRMOD)
    const stepping = history([1, 1], OVRMOD)
    expect(coasting.seen).toEqual(stepping.seen)
    expect(coasting.coulombs / stepping.coulombs).toBeCloseTo(1, 3)
    expect(coasting.samples).toBeLessThan(stepping.samples / 3)
  })
})

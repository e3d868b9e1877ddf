import { toShape } from '../../main/emulator/kernel/drive'
import { bareChip } from '../support/chip'

export const US = 1e-6
export const MS = 1e-3
/** One cycle of every bus clock: the chip runs on the 4 MHz MSI. */
export const CYCLE = 0.25 * US
/** Longer than a wrong setting may last without a finding. */
export const GRACE = 21 * MS

let shared

/** Building a chip takes far longer than a test, so each test gets the same one, put back as it was built. */
export function rig() {
  if (!shared) {
    const t = bareChip()
    t.enable('DAC1', 'OPAMP', 'SYSCFG', 'GPIOA', 'GPIOB', 'GPIOC', 'PWR')
    const sources = new Map([...t.chip.pins].map(([name, net]) => [name, net.driver('source')]))
    const helpers = {
      /** To the nanovolt. */
      volts: (name) => Math.round(t.world.net(name).volts * 1e9) / 1e9,
      /** Steady volts or a shape. */
      apply: (pin, signal, ohms?) => sources.get(pin).set(toShape(signal, ohms)),
      amps: (name) => t.context.loads.all.find((load) => load.name === name).amps,
      ids: () => t.findings().map(({ id }) => id),
      startLsi() {
        t.set('RCC_CSR', { LSION: 1 })
        t.run(MS)
      },
    }
    shared = { t: Object.assign(t, helpers), pristine: t.world.save() }
  }
  shared.t.world.restore(shared.pristine)
  return shared.t
}

/** The values of `read` after each of `count` steps. */
export function collect(count, step, read) {
  return Array.from({ length: count }, () => {
    step()
    return read()
  })
}

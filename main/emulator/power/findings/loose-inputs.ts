import type { Explanation } from '../../kernel/findings'
import { MODE_TITLES } from '../current/draw'
import { FLOATING_INPUT_AMPS } from '../current/pins'
import { Lingering } from './lingering'
import type { SleepLog } from './sleep-log'
import type { Watched } from './watched'
import { agreeing, listed } from './words'

const NO_PINS: readonly string[] = []

/** `unknown` is the estimator's name for the range that these pins add. */
const KINDS = [
  {
    id: 'floating-input',
    unknown: 'Floating inputs',
    state: 'floating',
    fix: 'Set a pull-up or pull-down in GPIOx_PUPDR, or choose analog mode in GPIOx_MODER before sleeping.',
  },
  {
    id: 'mid-level-input',
    unknown: 'Inputs at mid-level',
    state: 'between the logic levels',
    fix: 'Choose analog mode in GPIOx_MODER, or bring the signal to within 30 % of a rail.',
  },
]

/** Raises `floating-input` and `mid-level-input`: input buffers that conduct while the chip should be resting. */
export function watchLooseInputs({ context, system: { power }, current, pads }: Watched, log: SleepLog): void {
  for (const { id, unknown, state, fix } of KINDS) {
    const find = (): readonly string[] => current.draw.unknowns.find(({ name }) => name === unknown)?.pins ?? NO_PINS
    const report = (pins: readonly string[], severity: Explanation['severity'], mode: string): void =>
      context.raise(id, pins.join(', '), () => {
        const site = context.siteOf(pads.get(pins[0]).configuredAt)
        const inputs = pins.map((pin) => (pads.get(pin).mode === 'input' ? pin : `${pin} (${pads.get(pin).function})`))
        return {
          ...site,
          severity,
          message:
            `In ${mode}, the ${agreeing(pins, 'input', 'inputs')} ${listed(inputs)} (set up in ${site.function}) ` +
            `${agreeing(pins, 'is', 'are')} ${state}. Such an input leaks by an amount that varies: ` +
            'the cost is an assumed upper limit, and comes on top of the estimate.',
          fix,
          amps: pins.length * FLOATING_INPUT_AMPS,
        }
      })

    power.entered.on((mode) => {
      const pins = find()
      if (pins.length > 0) report(pins, 'warning', MODE_TITLES[mode])
    })
    new Lingering(context, log, {
      name: id,
      seconds: 1,
      // Firmware that uses Stop may well park its pins only for that.
      find: () => (log.sleptDeeply ? NO_PINS : find()),
      report: (pins) => report(pins, 'note', 'Sleep'),
    })
  }
}

import { MODE_TITLES } from '../current/draw'
import { deepModeOf } from '../modes'
import { Lingering } from './lingering'
import type { SleepLog } from './sleep-log'
import type { Watched } from './watched'

const ID = 'low-power-mode-differs'

/** Raises `low-power-mode-differs`. */
export function watchOtherMode({ context, system: { power, pwr }, current }: Watched, log: SleepLog): void {
  power.diverted.on((asked, entered) =>
    context.raise(ID, `${MODE_TITLES[asked]} as ${MODE_TITLES[entered]}`, (site) => {
      const more = current.ampsIn(entered) - current.ampsIn(asked)
      return {
        severity: more > 0 ? 'warning' : 'note',
        message: `${site.function} asks for ${MODE_TITLES[asked]} in PWR_CR1.LPMS, but the chip enters ${MODE_TITLES[entered]} because PWR_CR1.LPR is set.`,
        fix: 'Leave Low-power run first: clear PWR_CR1.LPR and wait for PWR_SR2.REGLPF to clear.',
        amps: more > 0 ? more : undefined,
      }
    }),
  )

  // Firmware may choose its mode early and then sleep lightly while the LSE starts, which takes 2 s.
  new Lingering(context, log, {
    name: ID,
    seconds: 5,
    find: () => (pwr.cr1.LPMS === 0 || log.sleptDeeply ? [] : [MODE_TITLES[deepModeOf(pwr.cr1.LPMS)]]),
    report: ([title], site) =>
      context.raise(ID, `${title} as Sleep`, () => ({
        ...site,
        severity: 'note',
        message: `PWR_CR1.LPMS selects ${title}, but ${site.function} has only ever entered Sleep, because SCB_SCR.SLEEPDEEP is 0.`,
        fix: 'Set SCB_SCR.SLEEPDEEP before the WFI or WFE.',
        amps: current.ampsIn(power.sleepMode) - current.ampsIn(deepModeOf(pwr.cr1.LPMS)),
      })),
  })
}

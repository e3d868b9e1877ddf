import { MODE_TITLES } from '../current/draw'
import { isSleep, isStop } from '../modes'
import type { SleepLog } from './sleep-log'
import type { Watched } from './watched'

/** Raises `debug-in-low-power`. */
export function watchDebugBits({ context, system, current }: Watched, log: SleepLog): void {
  const { power, rcc } = system
  const check = (): void => {
    const { debugBit, mode } = power
    if (!debugBit) return
    context.raise('debug-in-low-power', debugBit, (site) => ({
      severity: isSleep(mode) ? 'note' : 'warning',
      message: `${site.function} enters ${MODE_TITLES[mode]} with DBGMCU_CR.${debugBit} set, which keeps the core's clock running for a debugger.`,
      fix: `Clear DBGMCU_CR.${debugBit} in builds that run on a battery. A debugger may set it too, and it outlives every reset but power-on.`,
      amps: current.ampsOf(debugBit) + (isStop(mode) ? current.ampsOf(rcc.wakeUpClock) : 0),
    }))
  }
  power.entered.on(check)
  log.review.on(check)
}

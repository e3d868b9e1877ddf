import { Component } from '../../kernel/component'
import { MODE_TITLES } from '../current/draw'
import { isDeep, isRun, isStop, type PowerMode } from '../modes'
import type { Refusal } from '../state'
import type { Watched } from './watched'

/** An interrupt that happens to be pending is normal, and a burst of them may keep the core out of Sleep for a while. */
const IN_A_ROW = { deep: 10, sleep: 100 }

/** Raises `low-power-refused`. */
export class Refusals extends Component {
  private readonly state = this.keep('state', { exception: '', inARow: 0 })

  constructor(private readonly watched: Watched) {
    super(watched.context, 'refusals')
    const { power } = watched.system
    power.refused.on((asked, refusal) => this.count(asked, refusal))
    power.onMode((mode) => {
      if (!isRun(mode)) this.state.inARow = 0
    })
  }

  private count(asked: PowerMode, { kind, name }: Refusal): void {
    const { state } = this
    // A flag with no interrupt behind it has no handler that would clear it.
    if (kind === 'flag') return this.report(asked, name, `${name} is still set`, flagFix(asked, name))
    state.inARow = name === state.exception ? state.inARow + 1 : 1
    state.exception = name
    const limit = isDeep(asked) ? IN_A_ROW.deep : IN_A_ROW.sleep
    if (state.inARow < limit) return
    this.report(
      asked,
      name,
      `the ${name} interrupt was pending, ${limit} times in a row`,
      name === 'SysTick'
        ? 'Clear SysTick_CSR.TICKINT and write SCB_ICSR.PENDSTCLR before sleeping, or let its handler run.'
        : `Let its handler run, or clear the flag in the peripheral and then the pending bit in NVIC_ICPR.`,
    )
  }

  private report(asked: PowerMode, subject: string, cause: string, fix: string): void {
    const { current } = this.watched
    this.context.raise('low-power-refused', subject, (site) => ({
      severity: 'warning',
      message: `${site.function} asks for ${MODE_TITLES[asked]}, but the chip stays awake because ${cause}.`,
      fix,
      amps: current.amps - current.ampsIn(asked),
    }))
  }
}

function flagFix(asked: PowerMode, flag: string): string {
  if (isStop(asked)) {
    return flag.includes('PIF')
      ? 'Write 1 to the pending bit before sleeping.'
      : 'Clear the flag of the peripheral on that line before sleeping.'
  }
  return flag.includes('WUFI')
    ? "Clear the RTC's flag in RTC_ISR before sleeping; it outlives the wake-up."
    : 'Write its CWUF bit in PWR_SCR before sleeping, and after enabling the pin in PWR_CR3.'
}

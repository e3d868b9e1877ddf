import type { Clock } from '../../kernel/clock'
import { Peripheral } from '../../kernel/peripheral'
import type { PowerMode } from '../../power/modes'
import type { OptionBytes } from '../flash/option-bytes'

export interface WatchdogPorts {
  options(): OptionBytes
  mode(): PowerMode
  resetChip(): void
}

export abstract class Watchdog<Ports extends WatchdogPorts> extends Peripheral<Ports> {
  abstract get started(): boolean

  /** After a reset: starts the watchdog if the option bytes make it a hardware one. */
  abstract followOptions(): void

  /** Resets the chip and says why. `why` completes "The IWDG reset the chip: ...". */
  protected bite(kind: string, why: (functionName: string) => string, fix: string): void {
    this.context.raise('watchdog-reset', `${this.name} ${kind}`, (site) => ({
      severity: 'warning',
      message: `The ${this.name} reset the chip: ${why(site.function)}.`,
      fix,
    }))
    this.ports.resetChip()
  }
}

/** The time since `tick`, for messages. */
export function timeSince(tick: number, clock: Clock): string {
  return `${Number(((1000 * (clock.ticks - tick)) / clock.hertz).toPrecision(4))} ms`
}

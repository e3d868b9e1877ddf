import type { Clock } from '../../kernel/clock'
import type { Context } from '../../kernel/context'
import { hex } from '../../kernel/findings'
import { field, flag } from '../../kernel/register'
import type { Line } from '../../kernel/signal'
import { isSleep } from '../../power/modes'
import { timeSince, Watchdog, type WatchdogPorts } from './watchdog'

export interface WwdgPorts extends WatchdogPorts {
  /** PCLK1 behind the block's gate. */
  readonly clock: Clock
  readonly irq: Line
}

const FULL = 0x7f
/** The lowest value with T6 set: the early wake-up comes here, and the reset one count later. */
const LAST = 0x40

/** Window watchdog, RM0351 chapter 33. */
export class Wwdg extends Watchdog<WwdgPorts> {
  /** The counter held `value` on `tick`. It runs even while the watchdog is off, and no write resets its prescaler. */
  private readonly state = this.keep('state', { value: FULL, tick: 0, divider: 4096, refreshTick: 0 })
  private readonly earlyWakeup = this.tickTimer('early wake-up', this.ports.clock, () => this.warn())
  private readonly expiry = this.tickTimer('expiry', this.ports.clock, () => this.expire())

  readonly cr = this.register(
    'CR',
    0x00,
    { T: field(0, 7, { reset: FULL, read: () => this.counter }), WDGA: flag(7, { access: 'rs' }) },
    { afterWrite: (data, before) => this.refresh(data & FULL, before > FULL) },
  )
  readonly cfr = this.register('CFR', 0x04, {
    W: field(0, 7, { reset: FULL }),
    WDGTB: field(7, 2, { changed: () => this.load(this.counter) }),
    EWI: flag(9, { access: 'rs', write: () => this.updateInterrupt() }),
  })
  readonly sr = this.register('SR', 0x08, {
    EWIF: flag(0, {
      access: 'rc_w0',
      changed: () => this.updateInterrupt(),
      stuck: () => (this.started ? undefined : 'WWDG_CR.WDGA is 0'),
    }),
  })

  constructor(context: Context, ports: WwdgPorts) {
    super(context, 'WWDG', ports)
  }

  get started(): boolean {
    return this.cr.WDGA
  }

  override reset(): void {
    super.reset()
    this.earlyWakeup.cancel()
    this.expiry.cancel()
    this.load(FULL)
    this.updateInterrupt()
  }

  followOptions(): void {
    if (this.ports.options().WWDG_SW) return
    this.cr.WDGA = true
    this.refresh(FULL, false)
  }

  private get counter(): number {
    const { value, tick, divider } = this.state
    return (value - (Math.floor(this.ports.clock.ticks / divider) - Math.floor(tick / divider))) & FULL
  }

  private refresh(value: number, wasActive: boolean): void {
    const { counter } = this
    const window = this.cfr.W
    if (this.started && value < LAST) {
      this.bite(
        'T6',
        (name) => `${name} wrote ${hex(value, 2)} to WWDG_CR.T, which clears T6`,
        'Write a value from 0x40 to 0x7F, unless this reset is meant.',
      )
    } else if (wasActive && counter > window) {
      this.bite(
        'window',
        (name) =>
          `${name} refreshed it early, with WWDG_CR.T at ${hex(counter, 2)} and WWDG_CFR.W at ${hex(window, 2)}`,
        'Refresh only once the counter has fallen to WWDG_CFR.W, or widen the window.',
      )
    } else {
      this.state.refreshTick = this.ports.clock.ticks
      this.load(value)
    }
  }

  private load(value: number): void {
    const { state } = this
    state.value = value
    state.tick = this.ports.clock.ticks
    state.divider = 4096 << this.cfr.WDGTB
    if (!this.started) return
    const lastTick = (Math.floor(state.tick / state.divider) + value - LAST) * state.divider
    this.earlyWakeup.atTick(value > LAST ? lastTick : Infinity)
    this.expiry.atTick(lastTick + state.divider)
  }

  private warn(): void {
    this.sr.EWIF = true
    this.updateInterrupt()
  }

  private updateInterrupt(): void {
    this.ports.irq.set(this.sr.EWIF && this.cfr.EWI)
  }

  private expire(): void {
    const waited = timeSince(this.state.refreshTick, this.ports.clock)
    if (isSleep(this.ports.mode())) {
      return this.bite(
        'timeout in Sleep',
        (name) => `WWDG_CR.T was not refreshed for ${waited}, and it goes on counting while ${name} sleeps`,
        'Wake up in time to refresh it, or clear RCC_APB1SMENR1.WWDGSMEN to freeze it in Sleep.',
      )
    }
    this.bite(
      'timeout',
      (name) => `WWDG_CR.T was not refreshed for ${waited} and fell below 0x40; the core was in ${name}`,
      'Refresh it more often, or lengthen the timeout with WWDG_CFR.WDGTB and WWDG_CR.T.',
    )
  }
}

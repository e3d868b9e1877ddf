import type { Clock, TickTimer } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import type { Calendar } from './calendar'

export interface WakeupPorts {
  readonly clock: Clock
  readonly calendar: Calendar
  readonly cr: { readonly WUCKSEL: number }
  readonly wutr: { readonly WUT: number }
  /** It is enabled and its flag is clear. */
  awaited(): boolean
  ring(): void
}

/** WUCKSEL from here on counts ck_spre, and from the second value on adds 2^16 to WUT. */
const SECONDS = 4
const SECONDS_EXTENDED = 6

/** The periodic wake-up timer (RM0351 34.3.6). It goes on reloading while its flag is set, at no cost. */
export class WakeupTimer extends Component {
  /** An edge of ck_wut on which it runs out. */
  private readonly state = this.keep('state', { due: 0 })
  private readonly expiry: TickTimer

  constructor(
    context: Context,
    private readonly ports: WakeupPorts,
  ) {
    super(context, 'RTC.wake-up')
    this.expiry = this.tickTimer('expiry', ports.clock, () => ports.ring())
  }

  get coming(): boolean {
    return this.expiry.pending
  }

  restart(): void {
    this.state.due = this.edges + this.period
    this.expiry.cancel()
  }

  plan(): void {
    const { ports, state } = this
    if (!ports.awaited()) return this.expiry.cancel()
    if (this.expiry.tick <= ports.clock.ticks) return
    const { edges, period } = this
    if (state.due <= edges) state.due += period * (Math.floor((edges - state.due) / period) + 1)
    const selected = ports.cr.WUCKSEL
    this.expiry.atTick(selected < SECONDS ? state.due * (16 >> selected) : ports.calendar.tickOfTotalSecond(state.due))
  }

  private get edges(): number {
    const { calendar, clock, cr } = this.ports
    return cr.WUCKSEL < SECONDS ? Math.floor(clock.ticks / (16 >> cr.WUCKSEL)) : calendar.totalSeconds
  }

  private get period(): number {
    return this.ports.wutr.WUT + 1 + (this.ports.cr.WUCKSEL >= SECONDS_EXTENDED ? 2 ** 16 : 0)
  }
}

import type { Clock } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'

/** RTCCLK edges that a signal takes to cross between the APB and the RTC. */
export const SYNC_TICKS = 2

/** A status bit that follows its cause some RTCCLK edges late, without an event. */
export class DelayedFlag extends Component {
  private readonly state = this.keep('state', { before: false, after: false, tick: 0 })

  constructor(
    context: Context,
    name: string,
    private readonly clock: Clock,
  ) {
    super(context, `RTC.${name}`)
  }

  get value(): boolean {
    const { before, after, tick } = this.state
    return this.clock.ticks >= tick ? after : before
  }

  force(value: boolean): void {
    this.state.before = this.state.after = value
  }

  follow(value: boolean, delay = SYNC_TICKS): void {
    const { state } = this
    state.before = this.value
    state.after = value
    state.tick = this.clock.ticks + delay
  }
}

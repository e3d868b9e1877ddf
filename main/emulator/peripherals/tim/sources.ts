import type { Clock, TickTimer } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import type { Timer } from '../../kernel/scheduler'
import type { Line, PinSignal } from '../../kernel/signal'
import { Trigger } from './trigger'

/** The OR of some alternate functions. */
export function pinTrigger(context: Context, signals: readonly PinSignal[]): Trigger {
  const level = (): boolean => signals.some((signal) => signal.level)
  const trigger: Trigger = new Trigger(context, `pin ${signals[0].name}`, {
    level,
    afterDemand: () => signals.forEach((signal) => signal.listen(trigger.wanted)),
  })
  for (const signal of signals) signal.onEdge(() => trigger.tell(level()))
  return trigger
}

/** The OR of some lines. `demand` is high while anyone listens. */
export function lineTrigger(context: Context, name: string, lines: readonly Line[], demand?: Line): Trigger {
  const level = (): boolean => lines.some((line) => line.level)
  const trigger: Trigger = new Trigger(context, name, { level, afterDemand: () => demand?.set(trigger.wanted) })
  for (const line of lines) line.onChange(() => trigger.tell(level()))
  return trigger
}

/** A clock as a square wave that rises on each of its ticks, or on every `divider`-th. */
export class ClockSignal extends Component {
  readonly trigger: Trigger
  private readonly rise: TickTimer
  private readonly fall: Timer

  constructor(
    context: Context,
    name: string,
    private readonly clock: Clock,
    private readonly divider = 1,
  ) {
    super(context, `${name} to TIM`)
    this.trigger = new Trigger(context, this.name, { level: () => this.fall.pending, afterDemand: () => this.plan() })
    this.fall = this.timer('fall', () => this.trigger.tell(false))
    this.rise = this.tickTimer('rise', clock, () => {
      this.trigger.tell(false)
      this.plan()
      this.fall.after((clock.timeOf(this.rise.tick) - this.scheduler.now) / 2)
      this.trigger.tell(true)
    })
  }

  private plan(): void {
    const { clock, divider } = this
    if (this.trigger.wanted) return this.rise.atTick((Math.floor(clock.ticks / divider) + 1) * divider)
    this.rise.cancel()
    this.fall.cancel()
  }
}

import type { Clock, TickTimer } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import type { PinSignal } from '../../kernel/signal'
import type { Trigger, TriggerTap } from '../tim/trigger'

/** One input of the timer: a multiplexer and, behind it, a glitch filter on the kernel clock. */
export class LptimInput extends Component {
  /** `selected` is -1 while the input is off. */
  private readonly state = this.keep('state', { selected: -1, samples: 0, level: false })
  private readonly filter: TickTimer
  private readonly taps: readonly TriggerTap[]

  /** Selection 0 is `pin`; selection n is the OR of `lines[n - 1]`. */
  constructor(
    context: Context,
    name: string,
    clock: Clock,
    private readonly pin: PinSignal,
    private readonly lines: readonly (readonly Trigger[])[],
    private readonly onEdge: (level: boolean) => void,
  ) {
    super(context, name)
    this.filter = this.tickTimer('filter', clock, () => this.accept())
    pin.onEdge(() => this.follow())
    this.taps = [...new Set(lines.flat())].map((line) => line.tap(name, () => this.follow()))
  }

  get level(): boolean {
    return this.state.level
  }

  /** A new level counts once it has lasted `samples` kernel clock edges; with 0 it needs no clock. */
  select(selected: number, samples: number): void {
    const { state } = this
    state.samples = samples
    if (selected === state.selected) return
    state.selected = selected
    for (const tap of this.taps) tap.listen(selected > 0 && this.lines[selected - 1].includes(tap.trigger))
    state.level = this.raw
    this.filter.cancel()
    this.pin.listen(selected === 0)
    if (selected === 0) this.pin.expectPin()
    else this.pin.release()
  }

  off(): void {
    this.select(-1, 0)
  }

  private get raw(): boolean {
    const { selected } = this.state
    if (selected <= 0) return selected === 0 && this.pin.level
    return this.lines[selected - 1].some((line) => line.level)
  }

  private follow(): void {
    const { level, samples } = this.state
    if (this.raw === level) this.filter.cancel()
    else if (samples === 0) this.accept()
    else if (!this.filter.pending) this.filter.afterTicks(samples)
  }

  private accept(): void {
    this.state.level = !this.state.level
    this.onEdge(this.state.level)
  }
}

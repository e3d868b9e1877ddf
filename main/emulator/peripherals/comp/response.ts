import { Crossing } from '../../kernel/analog/crossing'
import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import type { Net } from '../../kernel/net'

export interface Comparison {
  readonly plus: Net
  readonly minus: Net | number
  readonly hysteresis: number
  readonly delay: number
  readonly startUp: number
}

/**
 * The analog part of a comparator. While it is `timed`, each crossing is an event and shows after the propagation
 * delay, which swallows shorter pulses. Otherwise it costs nothing and has no delay.
 */
export class Response extends Component {
  private readonly state = this.keep('response', { on: false, timed: false, delay: 0, high: false })
  private readonly crossing = new Crossing(this.context, this.name, () => this.propagate())
  private readonly startUp = this.timer('start-up', () => this.settle())
  private readonly delay = this.timer('delay', () => this.settle())

  constructor(
    context: Context,
    name: string,
    private readonly changed: () => void,
  ) {
    super(context, name)
  }

  get high(): boolean {
    return this.lazy ? this.crossing.above : this.state.high
  }

  get steadyUntil(): number {
    return this.lazy ? this.crossing.steadyUntil : Infinity
  }

  compare({ plus, minus, hysteresis, delay, startUp }: Comparison): void {
    const { state } = this
    if (!state.on) this.startUp.after(startUp)
    state.on = true
    state.delay = delay
    this.crossing.compare(plus, minus, hysteresis)
  }

  stop(): void {
    const { state } = this
    if (!state.on) return
    state.on = state.high = false
    this.crossing.stop()
    this.startUp.cancel()
    this.delay.cancel()
  }

  setTimed(timed: boolean): void {
    const { state } = this
    if (timed === state.timed) return
    state.high = this.high
    state.timed = timed
    this.delay.cancel()
    this.crossing.listen(timed)
  }

  private get lazy(): boolean {
    return this.state.on && !this.state.timed && !this.startUp.pending
  }

  private propagate(): void {
    if (!this.state.on || this.startUp.pending) return
    this.delay.after(this.crossing.above === this.state.high ? Infinity : this.state.delay)
  }

  private settle(): void {
    this.state.high = this.crossing.above
    this.changed()
  }
}

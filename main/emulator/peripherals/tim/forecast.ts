import type { Counter } from './counter'
import { type Pattern, pattern } from './pattern'

/** What the OCxREFC signals will do, learnt by running a copy of the counter through one lap. Scratch, not state. */
export class Forecast {
  /** For how many ticks it holds. */
  validity = Infinity
  private tick = 0
  private first = 0
  private period = 0
  private length = 0
  private readonly times: number[] = []
  private readonly flips: number[] = []

  constructor(private readonly copy: Counter) {}

  /** `counting` is false while anything but the timer clock, or nothing, moves the counter. */
  make(counter: Counter, tick: number, counting: boolean, channels: number): void {
    const { copy } = this
    let outputs = (this.first = counter.outputs)
    this.tick = tick
    this.length = this.period = 0
    this.validity = Infinity
    if (!counting) return

    const { lap, ticksToChange } = counter
    const window = counter.count > counter.top ? ticksToChange : Math.min(lap, ticksToChange)
    copy.copy(counter)
    for (let time = 0; time < window;) {
      const ticks = Math.min(copy.ticksToMark(channels), window - time)
      copy.run(ticks)
      time += ticks
      const flips = (outputs ^ copy.outputs) & channels
      if (flips === 0) continue
      outputs ^= flips
      this.times[this.length] = time
      this.flips[this.length++] = flips
    }
    const periodic = window < ticksToChange && copy.compare.repeats(counter.compare)
    this.period = periodic ? lap : 0
    // The last tick gets a forecast of its own, or a pin would take an edge that the update calls off.
    this.validity = periodic ? ticksToChange - 1 : window
  }

  of(channel: number): Pattern {
    const edges: number[] = []
    for (let i = 0; i < this.length; i++) if (this.flips[i] & (1 << channel)) edges.push(this.times[i])
    let { period } = this
    // The lap is two cycles long where another channel toggles.
    if (edges.length === 4 && 2 * (edges[2] - edges[0]) === period && 2 * (edges[3] - edges[1]) === period) {
      edges.length = 2
      period /= 2
    }
    return pattern(this.tick, (this.first & (1 << channel)) !== 0, edges, period)
  }
}

import type { Clock } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import type { PinSignal } from '../../kernel/signal'

interface Run {
  readonly start: number
  readonly level: boolean
  readonly edges: readonly number[]
  readonly period: number
}

/** An output whose edges are counted in ticks, so that it stretches or freezes with its clock in mid-wave. */
export class TickOutput extends Component {
  private readonly state = this.keep('state', { run: null as Run | null })

  constructor(
    context: Context,
    name: string,
    private readonly clock: Clock,
    private readonly signal: () => PinSignal | undefined,
  ) {
    super(context, name)
    clock.onChange(() => this.resume())
  }

  /** `start` is not in the future; the rest is as in a wave. */
  play(start: number, level: boolean, edges: readonly number[], period = 0): void {
    this.state.run = { start, level, edges, period }
    const wave = this.clock.wave(start, level, edges, period)
    if (wave) this.signal()?.play(wave)
    else this.signal()?.set(level)
  }

  set(level: boolean): void {
    this.state.run = null
    this.signal()?.set(level)
  }

  release(): void {
    this.state.run = null
    this.signal()?.release()
  }

  private resume(): void {
    const { run } = this.state
    if (!run) return
    const now = this.clock.ticks
    if (run.period > 0) return this.play(now, run.level, run.edges, run.period)
    const left = run.edges.map((edge) => run.start + edge - now).filter((edge) => edge > 0)
    const level = run.level !== ((run.edges.length - left.length) % 2 === 1)
    if (left.length > 0) this.play(now, level, left)
    else this.set(level)
  }
}

import type { Clock } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import type { PinSignal } from '../../kernel/signal'
import { continues, type Pattern, pattern } from './pattern'

/** OCx or OCxN. It plays a new wave only when the old one no longer holds, and none while it reaches no pin. */
export class OutputPin extends Component {
  routed = false
  private readonly state = this.keep('output', { playing: null as Pattern | null, stale: false, everRouted: false })

  constructor(
    context: Context,
    readonly signal: PinSignal,
    private readonly clock: Clock,
    onRoute: () => void,
  ) {
    super(context, signal.name)
    const follow = (): boolean => (this.routed = signal.pins.length > 0)
    context.world.store.onRestore(follow)
    signal.onRoute(() => {
      this.state.everRouted = true
      if (!follow()) this.release()
      onRoute()
    })
  }

  /** Firmware that has had the pin and has taken it away knows what it is doing. */
  get everRouted(): boolean {
    return this.state.everRouted
  }

  drive(active: Pattern, activeLow: boolean): void {
    if (!this.routed) return
    const { state, signal } = this
    const levels = activeLow ? pattern(active.tick, !active.level, active.edges, active.period) : active
    if (state.playing && !state.stale && continues(state.playing, levels)) return
    state.playing = levels
    state.stale = false
    const wave = levels.edges.length > 0 && this.clock.wave(levels.tick, levels.level, levels.edges, levels.period)
    if (wave) signal.play(wave)
    else signal.set(levels.level)
  }

  /** The clock has changed, and with it the length of a tick. */
  retune(): void {
    this.state.stale = true
  }

  release(): void {
    this.state.playing = null
    this.signal.release()
  }
}

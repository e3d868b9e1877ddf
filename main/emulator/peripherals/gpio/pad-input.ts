import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import type { NetListener } from '../../kernel/net'
import type { Pad } from './pad'

/** An input that a multiplexer feeds from some pads, ORed. It listens to their nets only while asked to. */
export class PadInput extends Component {
  private readonly taps: readonly NetListener[]
  private readonly state = this.keep('input', { listening: false, told: false })

  constructor(
    context: Context,
    name: string,
    private readonly pads: readonly Pad[],
    private readonly selects: (pad: Pad) => boolean,
    private readonly onEdge: (level: boolean) => void,
  ) {
    super(context, name)
    this.taps = pads.map((pad) => pad.net.listener(name, () => this.tell()))
    for (const pad of pads) pad.onChange(() => this.state.listening && this.reselect())
  }

  get level(): boolean {
    for (const pad of this.pads) if (this.selects(pad) && pad.level) return true
    return false
  }

  listen(on: boolean): void {
    if (on === this.state.listening) return
    this.state.listening = on
    this.state.told = this.level
    this.reselect()
  }

  /** The multiplexer has switched, which is an edge if the levels differ. */
  reselect(): void {
    const { pads, taps, state } = this
    for (let i = 0; i < pads.length; i++) {
      taps[i].enable(state.listening && this.selects(pads[i]) && pads[i].inputEnabled)
    }
    this.tell()
  }

  private tell(): void {
    const { state, level } = this
    if (!state.listening || level === state.told) return
    state.told = level
    this.onEdge(level)
  }
}

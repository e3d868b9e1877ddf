import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import type { FigureSource, Load } from '../../kernel/loads'

/** The life of an oscillator or PLL: off, starting, ready. */
export class Source extends Component {
  private readonly state = this.keep('state', { on: false, ready: false })
  private readonly startUp = this.timer('start-up', () => {
    this.skipStartUp()
    this.onReady()
  })
  private readonly load: Load

  constructor(
    context: Context,
    name: string,
    figures: FigureSource,
    private readonly onReady: () => void,
  ) {
    super(context, name)
    this.load = context.loads.add(name, figures)
  }

  /** Powered, whether ready or not. */
  get on(): boolean {
    return this.state.on
  }

  get ready(): boolean {
    return this.state.ready
  }

  get off(): boolean {
    return !this.state.on && !this.state.ready
  }

  /** Powers it. `startUp` is in picoseconds, and Infinity when it has nothing to oscillate with. */
  run(startUp: number, amps: number): void {
    this.state.on = true
    this.load.set(amps)
    if (startUp === Infinity) this.drop()
    else if (!this.state.ready && !this.startUp.pending) this.startUp.after(startUp)
  }

  stop(): void {
    if (this.off) return
    this.state.on = false
    this.load.set(0)
    this.drop()
  }

  /** For a reset or a wake-up, whose own time includes the start-up. */
  skipStartUp(): void {
    this.startUp.cancel()
    this.state.ready = true
  }

  private drop(): void {
    this.startUp.cancel()
    this.state.ready = false
  }
}

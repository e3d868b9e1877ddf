import type { Clock, TickTimer } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'

/** In LSI periods. */
export interface Phases {
  readonly sample: number
  readonly hold: number
  readonly refresh: number
}

type Phase = 'off' | keyof Phases

/** The three phases of sample-and-hold mode (RM0351 17.3.10). Without LSI it stays in the one that it is in. */
export class SampleHold extends Component {
  private readonly state = this.keep('phase', { phase: 'off' as Phase })
  private readonly end: TickTimer

  constructor(
    context: Context,
    name: string,
    lsi: Clock,
    private readonly lengths: () => Phases,
    private readonly changed: () => void,
  ) {
    super(context, name)
    this.end = this.tickTimer('end of phase', lsi, () => {
      this.enter(this.holding ? 'refresh' : 'hold')
      changed()
    })
  }

  get holding(): boolean {
    return this.state.phase === 'hold'
  }

  /** The share of the time for which the channel is powered; a mean over hold and refresh. */
  get duty(): number {
    const { phase } = this.state
    if (phase === 'off' || phase === 'sample') return 1
    const { hold, refresh } = this.lengths()
    return refresh / (hold + refresh)
  }

  sample(): void {
    this.enter('sample')
    this.changed()
  }

  stop(): void {
    this.state.phase = 'off'
    this.end.cancel()
  }

  private enter(phase: keyof Phases): void {
    const lengths = this.lengths()
    if (phase === 'hold' && lengths.hold === 0) return this.stop()
    this.state.phase = phase
    this.end.afterTicks(phase === 'hold' && lengths.refresh === 0 ? Infinity : lengths[phase])
  }
}

import type { Context } from '../../kernel/context'

/** What is behind a {@link Trigger}. */
export interface TriggerSource {
  /** The level at the present moment, whether anyone listens or not. */
  level(): boolean
  /** Runs before the first listener comes, and before the last one goes. */
  beforeDemand?(): void
  /** Runs once the first listener has come, and once the last one has gone. */
  afterDemand?(): void
}

/** A signal inside the chip whose edges become events only while someone listens. */
export class Trigger {
  private readonly taps: TriggerTap[] = []
  private readonly state: { listeners: number; told: boolean }

  constructor(
    readonly context: Context,
    readonly name: string,
    private readonly source: TriggerSource,
  ) {
    this.state = context.world.store.keep(`${context.prefix}trigger:${name}`, { listeners: 0, told: false })
  }

  get level(): boolean {
    return this.source.level()
  }

  get wanted(): boolean {
    return this.state.listeners > 0
  }

  /** `name` is unique on this trigger. The tap starts deaf. A pulse is a rise and a fall at one moment. */
  tap(name: string, onEdge: (level: boolean) => void): TriggerTap {
    const tap = new TriggerTap(this, name, onEdge)
    this.taps.push(tap)
    return tap
  }

  /** For the source. */
  tell(level: boolean): void {
    const { state, taps } = this
    if (level === state.told) return
    state.told = level
    for (let i = 0; i < taps.length; i++) if (taps[i].listening) taps[i].onEdge(level)
  }

  /** For the source. */
  pulse(): void {
    this.tell(true)
    this.tell(false)
  }

  /** For {@link TriggerTap}: `change` switches the tap, between the moments that the source must know of. */
  switchTap(on: boolean, change: () => void): void {
    const { state, source } = this
    const matters = state.listeners === (on ? 0 : 1)
    if (matters) source.beforeDemand?.()
    if (matters) state.told = source.level()
    change()
    state.listeners += on ? 1 : -1
    if (matters) source.afterDemand?.()
  }
}

export class TriggerTap {
  listening = false

  constructor(
    readonly trigger: Trigger,
    name: string,
    readonly onEdge: (level: boolean) => void,
  ) {
    const { world, prefix } = trigger.context
    world.store.keep(`${prefix}tap:${trigger.name}.${name}`, this, ['listening'])
  }

  /** Listen only while edges matter: each one costs an event. */
  listen(on: boolean): void {
    if (on !== this.listening) this.trigger.switchTap(on, () => (this.listening = on))
  }
}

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
  /** Those that listen: a trigger has many taps, and few are in use. */
  private listening: readonly TriggerTap[] = []
  private readonly state: { told: boolean }

  constructor(
    readonly context: Context,
    readonly name: string,
    private readonly source: TriggerSource,
  ) {
    this.state = context.world.store.keep(`${context.prefix}trigger:${name}`, { told: false })
    context.world.store.onRestore(() => this.listTaps())
  }

  get level(): boolean {
    return this.source.level()
  }

  get wanted(): boolean {
    return this.listening.length > 0
  }

  /** `name` is unique on this trigger. The tap starts deaf. A pulse is a rise and a fall at one moment. */
  tap(name: string, onEdge: (level: boolean) => void): TriggerTap {
    const tap = new TriggerTap(this, name, onEdge)
    this.taps.push(tap)
    return tap
  }

  /** For the source. */
  tell(level: boolean): void {
    const { state, listening } = this
    if (level === state.told) return
    state.told = level
    for (let i = 0; i < listening.length; i++) if (listening[i].listening) listening[i].onEdge(level)
  }

  /** For the source. */
  pulse(): void {
    this.tell(true)
    this.tell(false)
  }

  /** For {@link TriggerTap}: `change` switches the tap, between the moments that the source must know of. */
  switchTap(on: boolean, change: () => void): void {
    const { state, source } = this
    const matters = this.listening.length === (on ? 0 : 1)
    if (matters) source.beforeDemand?.()
    if (matters) state.told = source.level()
    change()
    this.listTaps()
    if (matters) source.afterDemand?.()
  }

  private listTaps(): void {
    this.listening = this.taps.filter((tap) => tap.listening)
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

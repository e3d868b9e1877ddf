import { type Clock, type DerivedClock, type Oscillator, TickTimer } from './clock'
import type { Context } from './context'
import { type Scheduler, Timer } from './scheduler'
import { Line } from './signal'

/** Anything with state: it names its data, events and clocks, and snapshots find them by those names. */
export class Component {
  protected readonly scheduler: Scheduler

  constructor(
    readonly context: Context,
    readonly name: string,
  ) {
    this.scheduler = context.world.scheduler
  }

  /** All mutable state goes through here, as plain data. */
  protected keep<T extends object>(label: string, state: T, keys?: readonly string[]): T {
    return this.context.world.store.keep(this.path(label), state, keys)
  }

  protected timer(label: string, action: () => void): Timer {
    return new Timer(this.scheduler, this.path(label), action)
  }

  protected tickTimer(label: string, clock: Clock, action: () => void): TickTimer {
    return new TickTimer(clock, this.path(label), action)
  }

  protected oscillator(label: string): Oscillator {
    return this.context.world.clocks.oscillator(this.path(label))
  }

  protected derivedClock(label: string): DerivedClock {
    return this.context.world.clocks.derived(this.path(label))
  }

  protected line(label: string): Line {
    return new Line(this.context, `${this.name}.${label}`)
  }

  private path(label: string): string {
    return `${this.context.prefix}${this.name}.${label}`
  }
}

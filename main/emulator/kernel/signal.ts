import type { Context } from './context'
import type { Wave } from './wave'

/** A level inside the chip: an interrupt, a DMA request, a trigger. */
export class Line {
  level = false
  private readonly listeners: ((level: boolean) => void)[] = []

  constructor(context: Context, name: string) {
    context.world.store.keep(`${context.prefix}line:${name}`, this, ['level'])
  }

  set(level: boolean): void {
    if (level === this.level) return
    this.level = level
    const { listeners } = this
    for (let i = 0; i < listeners.length; i++) listeners[i](level)
  }

  pulse(): void {
    this.set(true)
    this.set(false)
  }

  onChange(listener: (level: boolean) => void): void {
    this.listeners.push(listener)
  }
}

/** A peripheral's end of one alternate function. It reaches whichever pins GPIO routes to it, or none. */
export interface PinSignal {
  /** As in the datasheet: `USART2_TX`. */
  readonly name: string
  /** The pins that are routed to it now. */
  readonly pins: readonly string[]
  /** Every pin that could be routed to it. */
  readonly candidates: readonly string[]
  /** What the peripheral reads; low while no pin is routed. */
  readonly level: boolean
  set(level: boolean): void
  play(wave: Wave): void
  /** Turns the output off. */
  release(): void
  /** `listener` hears each change of `level`, one caused by routing too, while `listen` is on. */
  onEdge(listener: (level: boolean) => void): void
  listen(on: boolean): void
  /** Called after `pins` has changed. */
  onRoute(listener: () => void): void
  /** Says that the output is in real use: raises `no-pin` unless a pin is routed, naming the pins that could be. */
  expectPin(): void
}

/** The only way from a peripheral to the pins. */
export interface AlternateFunctions {
  signal(name: string): PinSignal
}

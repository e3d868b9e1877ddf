import type { Store } from './store'

/** Where a figure comes from: a table of the datasheet, such as `T60`, or `assumption`. */
export type FigureSource = string

/** One share of the supply current, which its owner sets whenever its state changes. */
export class Load {
  amps = 0

  constructor(
    readonly name: string,
    readonly source: FigureSource,
    private readonly changed: (load: Load) => void,
  ) {}

  set(amps: number): void {
    if (amps === this.amps) return
    this.amps = amps
    this.changed(this)
  }
}

/** Everything in one chip that draws current. The estimator sums and integrates it. */
export class Loads {
  readonly all: Load[] = []
  private readonly listeners: ((load: Load) => void)[] = []

  constructor(
    private readonly store: Store,
    private readonly prefix: string,
  ) {}

  add(name: string, source: FigureSource): Load {
    const load = new Load(name, source, (changed) => {
      for (const listener of this.listeners) listener(changed)
    })
    this.all.push(this.store.keep(`${this.prefix}load:${name}`, load, ['amps']))
    return load
  }

  onChange(listener: (load: Load) => void): void {
    this.listeners.push(listener)
  }
}

import type { Store } from './store'

/** What surrounds a chip: its supplies in volts and the ambient temperature in °C. */
export interface Conditions {
  vdd: number
  vbat: number
  temperature: number
}

export class Supply implements Readonly<Conditions> {
  readonly vdd: number = 3.3
  readonly vbat: number = 3.3
  readonly temperature: number = 25
  private readonly listeners: (() => void)[] = []

  constructor(store: Store, name: string) {
    store.keep(name, this, ['vdd', 'vbat', 'temperature'])
  }

  set(conditions: Partial<Conditions>): void {
    Object.assign(this, conditions)
    for (const listener of this.listeners) listener()
  }

  onChange(listener: () => void): void {
    this.listeners.push(listener)
  }
}

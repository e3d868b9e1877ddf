import type { Scheduler } from './scheduler'

/** Where the firmware is. */
export interface Site {
  readonly pc: number
  /** The function's name, or its address in hex when there are no symbols. */
  readonly function: string
}

/** What a finding says. `message` names the register, the bit and the function. */
export interface Explanation {
  readonly severity: 'error' | 'warning' | 'note'
  readonly message: string
  readonly fix?: string
  /** What it costs, where known. */
  readonly amps?: number
}

export interface Finding extends Explanation, Partial<Site> {
  /** Stable and kebab-case. */
  readonly id: string
  /** Tells apart findings with one id, such as the register or the pin. */
  readonly subject: string
  /** Seconds of virtual time at its first occurrence. */
  readonly at: number
  count: number
}

/** Firmware can make up subjects without end, so each id keeps this many and counts the rest on the last. */
const MOST_PER_ID = 100

export class Findings {
  private readonly byId: Record<string, Finding[]>
  private readonly listeners: ((finding: Finding) => void)[] = []

  constructor(private readonly scheduler: Scheduler) {
    this.byId = scheduler.store.keep('findings', {})
  }

  /** In order of first occurrence. */
  get all(): Finding[] {
    return Object.values(this.byId)
      .flat()
      .sort((a, b) => a.at - b.at)
  }

  /** A repeat only counts, so `explain` runs once. */
  raise(id: string, subject: string, explain: () => Explanation & Partial<Site>): void {
    const list = (this.byId[id] ??= [])
    const known = list.find((finding) => finding.subject === subject) ?? list.at(MOST_PER_ID - 1)
    if (known) {
      known.count++
      return
    }
    const finding = { id, subject, at: this.scheduler.seconds, count: 1, ...explain() }
    list.push(finding)
    for (const listener of this.listeners) listener(finding)
  }

  onNew(listener: (finding: Finding) => void): void {
    this.listeners.push(listener)
  }
}

export function hex(value: number, digits = 8): string {
  return `0x${(value >>> 0).toString(16).toUpperCase().padStart(digits, '0')}`
}

import type { Cpu } from './cpu'
import type { Instruction } from './instruction'
import { BUDGET, DCACHE_FILLS, MARK, PC, RETIRED } from './layout'

/** Cycles between looks: soon after a success, and ever more rarely while the code is doing real work. */
const SHORTEST_GAP = 128
const LONGEST_GAP = 1 << 20
/** A handler that interrupts a wait is left alone for this long. */
const HANDLER_GRACE = 4096
/** With an event nearer than this, a look would cost more than it could save. */
const LEAST_BUDGET = 400
/** What a look and the misses after it cost the host, and what a read of a device does, in compiled cycles. */
const COST_OF_LOOKING = 4000
const COST_OF_READ = 100
/** A turn is sought from each of these steps on, since the first turns may still be settling. */
const STARTS = [0, 12, 60]
const MOST_STEPS = 180
const MOST_STORES = 32

/** These do something that the state of the core does not show. */
const NOT_IDLE = new Set(['wfi', 'wfe', 'sev', 'svc', 'bkpt', 'spin', 'msr', 'cps', 'ldrex', 'strex', 'clrex'])

/** One turn of a loop, as the data port reports it. */
export class Turn {
  readonly words: Int32Array
  readonly budget: number
  readonly retired: number
  readonly unbooked: number
  readonly bookings: [slot: number, cycles: number][] = []
  /** How often each register was read. */
  readonly reads = new Map<number, number>()
  /** The time up to which they would all read the same. */
  steadyUntil = Infinity
  /** What the words that it stored to held before, by their index in the heap. */
  private readonly stored = new Map<number, number>()

  constructor(private readonly cpu: Cpu) {
    const { s } = cpu
    this.words = s.slice(0, DCACHE_FILLS + 1)
    this.budget = s[BUDGET]
    this.retired = s[RETIRED]
    this.unbooked = s[MARK] - s[BUDGET]
  }

  get hopeless(): boolean {
    return this.stored.size > MOST_STORES || this.steadyUntil <= this.cpu.context.world.scheduler.now
  }

  /** Whether the core, its caches and RAM are as they were at the start. */
  get closed(): boolean {
    const { s, ports } = this.cpu
    if (s[PC] !== this.words[PC] || !this.words.every((word, index) => s[index] === word)) return false
    for (const [index, word] of this.stored) if (ports.bus.heap.words[index] !== word) return false
    return this.bookings.length === 0 || s[MARK] - s[BUDGET] === this.unbooked
  }

  willStore(offset: number): void {
    if (!this.stored.has(offset >>> 2)) this.stored.set(offset >>> 2, this.cpu.ports.bus.heap.words[offset >>> 2])
  }

  willRead(address: number): void {
    this.steadyUntil = Math.min(this.steadyUntil, this.cpu.ports.bus.steadyUntil(address))
    this.reads.set(address, (this.reads.get(address) ?? 0) + 1)
  }

  willWrite(): void {
    this.steadyUntil = -Infinity
  }
}

/**
 * Skips loops that only wait. If one turn leaves everything as it found it, and reads nothing that changes before
 * the next event, all turns up to that event are the same: their cycles are counted without running them.
 * The outcome is exactly that of running them, so when it looks is not part of the state.
 */
export class BusyWait {
  private gap = SHORTEST_GAP
  private nextLook = 0
  /** The handler, or thread mode, in which a wait was last found. */
  private context = 0

  constructor(
    private readonly cpu: Cpu,
    private readonly step: () => Instruction,
  ) {
    cpu.context.world.store.onRestore(() => (this.nextLook = 0))
  }

  /** Looks if it is time to, and returns true; otherwise shortens the budget to the next look. */
  look(): boolean {
    const { time, s, exception } = this.cpu
    const wait = this.nextLook + (exception === this.context ? 0 : HANDLER_GRACE) - time.cycles
    if (wait > 0) time.shorten(wait)
    if (wait > 0 || s[BUDGET] < LEAST_BUDGET) return false
    let skipped: boolean
    try {
      skipped = this.findAndSkip()
    } finally {
      this.cpu.memory.turn = null
    }
    if (skipped) this.context = exception
    this.gap = skipped ? SHORTEST_GAP : Math.min(4 * this.gap, LONGEST_GAP)
    this.nextLook = time.cycles + (skipped ? 0 : this.gap)
    return true
  }

  private findAndSkip(): boolean {
    const { cpu } = this
    const { s } = cpu
    let turn: Turn | null = null
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      if (!turn || STARTS.includes(steps)) turn = cpu.memory.turn = new Turn(cpu)
      const mark = s[MARK]
      const i = this.step()
      if (s[BUDGET] <= 0 || NOT_IDLE.has(i.op) || turn.hopeless) return false
      if (s[MARK] !== mark) turn.bookings.push([i.owner, mark - s[MARK]])
      if (turn.closed) return this.skip(turn)
    }
    return false
  }

  /** True if that was worth the look. */
  private skip(turn: Turn): boolean {
    const { s, time, profile, ports } = this.cpu
    const cycles = turn.budget - s[BUDGET]
    let turns = Math.floor((Math.min(s[BUDGET], time.cyclesUntil(turn.steadyUntil)) - 1) / cycles)
    const watcher = ports.bus.readWatcher
    for (const [address, count] of turn.reads)
      turns = Math.min(turns, Math.floor((watcher?.quietReads(address) ?? Infinity) / count))
    if (turns <= 0) return false
    for (const [address, count] of turn.reads) watcher?.skipReads(address, turns * count)
    s[RETIRED] += turns * (s[RETIRED] - turn.retired)
    time.charge(turns * cycles)
    for (const [slot, booked] of turn.bookings) profile.book(slot, turns * booked)
    return turns * (cycles + COST_OF_READ * turn.reads.size) >= COST_OF_LOOKING
  }
}

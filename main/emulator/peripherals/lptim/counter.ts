/** Bits of LPTIM_ISR that counting sets. */
export const CMPM = 1 << 0
export const ARRM = 1 << 1

const FULL = 0xffff

/** The 16-bit counter with its compare and autoreload values. Plain data; it knows nothing of time. */
export class LptimCounter {
  value = 0
  running = false
  /** It stops at the end of this period. */
  single = false
  /** In force now. */
  compare = 0
  reload = 1
  /** In force from the end of this period. */
  nextCompare = 0
  nextReload = 1
  /** It has been above `compare` since the timer was enabled: the output of set-once mode. */
  exceeded = false

  /** The last value of this period. A counter that finds the autoreload value behind it runs all the way round. */
  get top(): number {
    return this.value > this.reload ? FULL : this.reload
  }

  /** Counts until the next period starts. */
  get remaining(): number {
    return this.top + 1 - this.value
  }

  /** Every later period will be like this one. */
  get steady(): boolean {
    const { compare, reload } = this
    return !this.single && this.value <= reload && compare === this.nextCompare && reload === this.nextReload
  }

  /** Counts until it next arrives at `target`, if the periods stay as they are. */
  countsTo(target: number): number {
    if (target > this.value && target <= this.top) return target - this.value
    return target <= this.reload ? this.remaining + target : Infinity
  }

  takePreloads(): void {
    this.compare = this.nextCompare
    this.reload = this.nextReload
  }

  /** Counts up any number of times, and returns the flags that this sets. */
  advance(counts: number): number {
    let flags = 0
    while (counts > 0 && this.running) {
      const { value, remaining } = this
      if (counts < remaining) return flags | this.climb(value + 1, value + counts)
      flags |= this.climb(value + 1, this.top)
      counts -= remaining
      this.takePreloads()
      this.value = 0
      if (this.single) this.running = false
      else flags |= this.climb(0, 0)
      // One whole period sets all that any number of them would.
      const period = this.reload + 1
      if (counts > period) counts = period + (counts % period)
    }
    return flags
  }

  /** Counts down once, for the encoder. */
  retreat(): number {
    if (this.value === 0) this.takePreloads()
    const value = this.value === 0 ? this.reload : this.value - 1
    return this.climb(value, value)
  }

  /** Takes each value from `first` to `last`. */
  private climb(first: number, last: number): number {
    const { compare, reload } = this
    this.value = last
    if (last > compare) this.exceeded = true
    return (compare >= first && compare <= last ? CMPM : 0) | (reload >= first && reload <= last ? ARRM : 0)
  }
}

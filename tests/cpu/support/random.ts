/** A seeded source of choices (mulberry32). */
export class Random {
  constructor(private state: number) {}

  word() {
    this.state = (this.state + 0x6d2b79f5) | 0
    let t = Math.imul(this.state ^ (this.state >>> 15), this.state | 1)
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61)
    return (t ^ (t >>> 14)) >>> 0
  }

  /** Both ends included. */
  between(low, high) {
    return low + (this.word() % (high - low + 1))
  }

  /** Like `between`, but often one of the ends, where the special cases are. */
  edgy(low, high) {
    return this.oneIn(3) ? this.pick([low, high]) : this.between(low, high)
  }

  oneIn(count) {
    return this.word() % count === 0
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.word() % choices.length]
  }
}

/** Seed 1 by default. L4BENCH_SEEDS=50 runs seeds 1 to 50, and L4BENCH_SEEDS=7-9 seeds 7 to 9. */
export const SEEDS = (() => {
  const [last, first = 1] = (process.env.L4BENCH_SEEDS ?? '1').split('-').map(Number).reverse()
  return Array.from({ length: last - first + 1 }, (_, index) => first + index)
})()

const NOISE = 1
const LFSR_SEED = 0xaaa

/** The noise and triangle generators of one channel (RM0351 17.3.8 and 17.3.9). Its fields are its whole state. */
export class WaveGenerator {
  private lfsr = LFSR_SEED
  private count = 0
  private falling = false

  reset(): void {
    this.lfsr = LFSR_SEED
    this.count = 0
    this.falling = false
  }

  /** What this trigger adds to DHR, for WAVEx above 0. The generator then moves on. */
  next(wave: number, mamp: number): number {
    const amplitude = (2 << Math.min(mamp, 11)) - 1
    return wave === NOISE ? this.shift() & amplitude : this.step(amplitude)
  }

  /** x¹² + x⁶ + x⁴ + x + 1. From its seed it never reaches 0, so the guard against that has nothing to do. */
  private shift(): number {
    const { lfsr } = this
    this.lfsr = (lfsr >>> 1) | (((lfsr ^ (lfsr >>> 1) ^ (lfsr >>> 4) ^ (lfsr >>> 6)) & 1) << 11)
    return lfsr
  }

  private step(amplitude: number): number {
    const { count } = this
    if (count >= amplitude) this.falling = true
    else if (count === 0) this.falling = false
    this.count += this.falling ? -1 : 1
    return count
  }
}

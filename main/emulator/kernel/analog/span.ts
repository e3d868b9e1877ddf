/** The voltages that a shape takes in a stretch of time. */
export class Span {
  min = Infinity
  max = -Infinity
  /** By how much each end may lie beyond the truth: the terms of a sum need not peak together. */
  slack = 0

  add(value: number): this {
    if (value < this.min) this.min = value
    if (value > this.max) this.max = value
    return this
  }

  /** The span of `gain` × each value + `offset`. */
  scale(gain: number, offset: number): this {
    const { min, max } = this
    this.min = (gain < 0 ? max : min) * gain + offset
    this.max = (gain < 0 ? min : max) * gain + offset
    return this
  }
}

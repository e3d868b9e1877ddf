/** Durations are whole picoseconds. One double holds 2.5 hours of them, so a moment is an {@link Instant}. */
export const NS = 1e3
export const US = 1e6
export const MS = 1e9
export const SECOND = 1e12

/** An exact moment of virtual time. Both parts are integers and `picos` is below one second. */
export interface Instant {
  readonly seconds: number
  readonly picos: number
}

export const START: Instant = { seconds: 0, picos: 0 }

export function instant(seconds: number, picos: number): Instant {
  const carry = Math.floor(picos / SECOND)
  return { seconds: seconds + carry, picos: picos - carry * SECOND }
}

/** Picoseconds from `from` to `to`: exact up to 2.5 hours, and always right in sign. */
export function picosBetween(from: Instant, to: Instant): number {
  return (to.seconds - from.seconds) * SECOND + (to.picos - from.picos)
}

/** For display and reports; rounds to 4 ns after a year. */
export function toSeconds(moment: Instant): number {
  return moment.seconds + moment.picos / SECOND
}

export function fromSeconds(seconds: number): Instant {
  const whole = Math.floor(seconds)
  return instant(whole, Math.round((seconds - whole) * SECOND))
}

/** An exact ratio of two integers. */
export interface Ratio {
  readonly num: number
  readonly den: number
}

function gcd(a: number, b: number): number {
  while (b !== 0) [a, b] = [b, a % b]
  return a
}

/** `value` times `num` / `den`, in lowest terms. */
export function scaled(value: Ratio, num: number, den = 1): Ratio {
  const own = gcd(num, den)
  const up = gcd(num / own, value.den)
  const down = gcd(value.num, den / own)
  return { num: (value.num / down) * (num / own / up), den: (value.den / up) * (den / own / down) }
}

/** The period, in picoseconds, of a frequency of `hertz` / `divider`. Both are integers. */
export function periodOf(hertz: number, divider = 1): Ratio {
  return scaled({ num: SECOND, den: 1 }, divider, hertz)
}

/** How long `count` periods last, rounded up to a whole picosecond. */
export function lengthOf(count: number, period: Ratio): number {
  const { num, den } = period
  if (den === 1) return count * num
  const laps = Math.floor(count / den)
  const rest = count - laps * den
  const whole = Math.floor(num / den)
  const part = num - whole * den
  const product = rest * part
  const fraction =
    product <= Number.MAX_SAFE_INTEGER
      ? Math.ceil(product / den)
      : Number((BigInt(rest) * BigInt(part) + BigInt(den - 1)) / BigInt(den))
  return laps * num + rest * whole + fraction
}

/** How many whole periods fit in `picos`: the exact inverse of {@link lengthOf}. */
export function periodsIn(picos: number, period: Ratio): number {
  if (period.den === 1) return Math.floor(picos / period.num)
  const estimate = Math.floor((picos / period.num) * period.den)
  if (lengthOf(estimate, period) > picos) return estimate - 1
  return lengthOf(estimate + 1, period) <= picos ? estimate + 1 : estimate
}

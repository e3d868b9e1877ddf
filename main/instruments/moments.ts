import { type Instant, instant, picosBetween } from '../emulator/kernel/time'

export function isBefore(a: Instant, b: Instant): boolean {
  return picosBetween(a, b) > 0
}

export function earlier(a: Instant, b: Instant): Instant {
  return isBefore(b, a) ? b : a
}

export function later(a: Instant, b: Instant): Instant {
  return isBefore(a, b) ? b : a
}

export function plus(moment: Instant, picos: number): Instant {
  return instant(moment.seconds, moment.picos + picos)
}

import { expect } from 'vitest'

export function expectWithin(actual: number, expected: number, share: number, what = ''): void {
  expect(Math.abs(actual / expected - 1), `${what} ${actual} against ${expected}`).toBeLessThan(share)
}

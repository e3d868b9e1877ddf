import { z } from 'zod'
import { pinName, seconds } from '../fields'

export const MOST_PIXELS = 8192

export const logicRequests = {
  lanes: z.object({
    pins: z.array(pinName).max(128),
    from: z.number(),
    to: z.number(),
    pixels: z.int().min(1).max(MOST_PIXELS),
  }),
  edgesNear: z.object({ pin: pinName, at: z.number(), count: z.int().min(1).max(256) }),
  /** Starts a VCD of these pins (default: all that changed) and times (default: all that is kept). */
  exportVcd: z.object({
    pins: z.array(pinName).max(128).optional(),
    from: seconds.optional(),
    to: seconds.optional(),
  }),
  /** The next piece of the latest export. */
  exportNext: z.object({}),
}

export interface Lane {
  readonly pin: string
  /** One digit for each pixel: a sum of LOW, HIGH and FLOATING. A pixel with an edge in it has more than one bit. */
  readonly pixels: string
}

export interface Edge {
  readonly at: number
  /** The state from `at` on. */
  readonly level: '0' | '1' | 'z'
}

export interface LogicReplies {
  lanes: { from: number; to: number; lanes: Lane[] }
  /** Up to `count` on each side, both in order of time. An edge exactly at `at` is the last of `before`. */
  edgesNear: { before: Edge[]; after: Edge[] }
  exportVcd: { suggestedName: string }
  exportNext: { text: string; done: boolean }
}

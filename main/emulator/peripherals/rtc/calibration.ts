/** Smooth calibration (RM0351 34.3.12): how many pulses reach the prescalers for a count of RTCCLK ticks. */
export interface Calibration {
  /** CALP: one more pulse every 2048 ticks. */
  readonly insert: boolean
  /** CALM: the pulses masked in each cycle. */
  readonly masked: number
}

export const UNCALIBRATED: Calibration = { insert: false, masked: 0 }
export const CALIBRATION_CYCLE = 2 ** 20
const INSERTED = 512

export function pulsesPerCycle({ insert, masked }: Calibration): number {
  return CALIBRATION_CYCLE + (insert ? INSERTED : 0) - masked
}

/** Bit n of CALM masks 2^n pulses, evenly spread over the cycle and never on a tick that another bit uses. */
export function pulsesAt(tick: number, { insert, masked }: Calibration): number {
  let pulses = insert ? tick + Math.floor(tick / (CALIBRATION_CYCLE / INSERTED)) : tick
  for (let bits = masked, spacing = CALIBRATION_CYCLE; bits !== 0; bits >>= 1, spacing /= 2) {
    if (bits & 1) pulses -= Math.floor(tick / spacing + 0.5)
  }
  return pulses
}

/** The first tick by which there have been `pulses`. */
export function tickOfPulse(pulses: number, calibration: Calibration): number {
  let tick = Math.round(pulses * (CALIBRATION_CYCLE / pulsesPerCycle(calibration)))
  while (pulsesAt(tick, calibration) < pulses) tick++
  while (pulsesAt(tick - 1, calibration) >= pulses) tick--
  return tick
}

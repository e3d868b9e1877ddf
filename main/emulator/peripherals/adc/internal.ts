/** The typical part of DS10198 Tables 26 and 87. The factory values in system memory come from the same figures. */
export const VREFINT_VOLTS = 1.212

export function sensorVolts(celsius: number): number {
  return 0.76 + 2.5e-3 * (celsius - 30)
}

export const FULL_SCALE = 4095

/** The 12-bit code for a share of VREF+. */
export function quantise(share: number): number {
  return share > 0 ? Math.round(Math.min(share, 1) * FULL_SCALE) : 0
}

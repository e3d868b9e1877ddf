import type { Shape, Signal } from './analog/shape'

/** What one driver puts on a net: a source of `volts` + `rail` × VDD behind `ohms`. Plain, immutable data. */
export interface Drive {
  readonly volts: number
  readonly rail: number
  readonly ohms: number
  /** A diode conducts only out of the net (`sink`) or only into it (`source`). */
  readonly diode?: 'sink' | 'source'
  /** Volts that vary in time, on top of the others. Only a net takes it into account. */
  readonly shape?: Shape
}

/** An ideal source still needs some resistance, or two of them could not share a net. */
const IDEAL_OHMS = 1e-3

export const OPEN: Drive = { volts: 0, rail: 0, ohms: Infinity }

export function toGround(ohms: number = IDEAL_OHMS): Drive {
  return { volts: 0, rail: 0, ohms }
}

export function toVdd(ohms: number = IDEAL_OHMS): Drive {
  return { volts: 0, rail: 1, ohms }
}

export function toVolts(volts: number, ohms: number = IDEAL_OHMS): Drive {
  return { volts, rail: 0, ohms }
}

export function toShape(signal: Signal, ohms: number = IDEAL_OHMS): Drive {
  return typeof signal === 'number' ? toVolts(signal, ohms) : { volts: 0, rail: 0, ohms, shape: signal }
}

export function sourceVolts(drive: Drive, vdd: number): number {
  return drive.volts + drive.rail * vdd
}

/** The current that a drive sends into a net that stands at `volts`. */
export function ampsInto(drive: Drive, volts: number, vdd: number): number {
  const amps = (sourceVolts(drive, vdd) - volts) / drive.ohms
  if (drive.diode === undefined) return amps
  return drive.diode === 'sink' ? Math.min(amps, 0) : Math.max(amps, 0)
}

/** The voltage of a net with these drives on it; NaN when nothing but diodes holds it. */
export function solve(drives: readonly Drive[], vdd: number): number {
  let siemens = 0
  let amps = 0
  let diodes = false
  for (const drive of drives) {
    if (drive.diode !== undefined) diodes = true
    else if (drive.ohms !== Infinity) {
      siemens += 1 / drive.ohms
      amps += sourceVolts(drive, vdd) / drive.ohms
    }
  }
  const unloaded = amps / siemens
  if (!diodes || siemens === 0) return unloaded
  for (const drive of drives) {
    if (drive.diode === undefined || ampsInto(drive, unloaded, vdd) === 0) continue
    siemens += 1 / drive.ohms
    amps += sourceVolts(drive, vdd) / drive.ohms
  }
  return amps / siemens
}

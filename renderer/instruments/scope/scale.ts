import type { Channel, Probe } from '../../../preload/instruments/scope'
import { decimalStep, LEAST_PIXELS_APART } from '../../time/ticks'
import { formatSi } from '../../ui/units'

/** From the bottom of the screen to its top. */
export const DIVISIONS = 8
const USUAL_TIME_DIVISIONS = 10
/** Any wider, and the ruler would put another mark between two. */
const WIDEST_DIVISION = 1.9 * LEAST_PIXELS_APART

/** 1, 2, 5, 10 and so on. */
function stepsBetween(least: number, most: number): number[] {
  const steps = [least]
  while (steps[steps.length - 1] < most) steps.push(Number(decimalStep(1.5 * steps[steps.length - 1]).toPrecision(1)))
  return steps
}

export const SCALES: Record<Probe['show'], readonly number[]> = {
  volts: stepsBetween(1e-3, 10),
  duty: stepsBetween(0.1, 100),
}
export const TIME_SCALES = stepsBetween(1e-9, 10)

/** The finest step that is `least` or more, or else the coarsest. */
export function stepFor(steps: readonly number[], least: number): number {
  return steps.find((step) => step >= least * (1 - 1e-6)) ?? steps[steps.length - 1]
}

/** The span of a view `width` pixels wide whose ruler has a mark every `perDivision` seconds. */
export function spanFor(perDivision: number, width: number): number {
  const fitting = Math.min(USUAL_TIME_DIVISIONS, Math.floor((width - 1) / LEAST_PIXELS_APART))
  return perDivision * Math.max(1, fitting, Math.ceil(width / WIDEST_DIVISION))
}

/** From 0 at the bottom of the screen to 1 at its top. */
export function heightOf({ perDivision, offset }: Channel, value: number): number {
  return 0.5 + (value - offset) / (perDivision * DIVISIONS)
}

export function valueAt({ perDivision, offset }: Channel, height: number): number {
  return offset + (height - 0.5) * perDivision * DIVISIONS
}

/** A value as a knob would set it: to a hundredth of a division. */
export function dialled({ perDivision }: Channel, value: number): number {
  return Number((Math.round((100 * value) / perDivision) * (perDivision / 100)).toPrecision(9))
}

export function unitOf({ show }: Probe): string {
  return show === 'duty' ? '%' : 'V'
}

export function formatValue(probe: Probe, value: number, digits = 4): string {
  if (probe.show === 'duty') return `${Number(value.toFixed(2))} %`
  return formatSi(Math.round(value * 1e5) / 1e5, 'V', digits)
}

export function nameOf({ source, show }: Probe): string {
  return show === 'duty' ? `${source} duty` : source
}

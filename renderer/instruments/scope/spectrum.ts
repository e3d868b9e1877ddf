import type { Probe } from '../../../preload/instruments/scope'

/** The highest frequency of the spectrum at a time base: ten harmonics of a wave whose period is five divisions. */
export function topHertzAt(secondsPerDivision: number): number {
  return 2 / secondsPerDivision
}

export function formatDecibels({ show }: Probe, decibels: number, decimals = 1): string {
  return `${decibels.toFixed(decimals).replace('-', '−')} ${show === 'duty' ? 'dB%' : 'dBV'}`
}

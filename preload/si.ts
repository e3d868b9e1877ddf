export const PREFIXES = ['p', 'n', 'µ', 'm', '', 'k', 'M', 'G']
export const UNITY = PREFIXES.indexOf('')

/** The power of 1000 whose prefix suits `value`. */
export function thousands(value: number): number {
  if (value === 0) return 0
  const power = Math.floor(Math.log10(Math.abs(value)) / 3 + 1e-12)
  return Math.max(-UNITY, Math.min(PREFIXES.length - 1 - UNITY, power))
}

/** `formatSi(1.67e-6, 'A')` is "1.67 µA". */
export function formatSi(value: number, unit: string, digits = 3): string {
  // Rounding comes first, since it can carry into the next prefix.
  const rounded = Number(value.toPrecision(digits))
  const power = thousands(rounded)
  return `${Number((rounded / 1000 ** power).toPrecision(digits))} ${PREFIXES[power + UNITY]}${unit}`
}

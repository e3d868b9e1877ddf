import { formatSi, PREFIXES, thousands, UNITY } from '../../preload/si'

export { formatSi }

export const MINUTE = 60
export const HOUR = 3600
export const DAY = 86_400

/** A length of time: "8.68 µs", "2.5 min", "3 d". */
export function formatDuration(seconds: number, digits = 4): string {
  const units = [
    [DAY, 'd'],
    [HOUR, 'h'],
    [MINUTE, 'min'],
  ] as const
  const large = units.find(([length]) => Math.abs(seconds) >= 2 * length)
  return large ? `${Number((seconds / large[0]).toPrecision(digits))} ${large[1]}` : formatSi(seconds, 's', digits)
}

function withDecimals(value: number, resolution: number): string {
  const decimals = Math.max(0, Math.min(12, Math.ceil(-Math.log10(resolution) - 1e-9)))
  const [whole, fraction] = value.toFixed(decimals).split('.')
  return fraction ? `${whole}.${fraction.replace(/(\d{3})(?=\d\d)/g, '$1\u202f')}` : whole
}

/** A moment, with the digits that tell it from one `resolution` away: "1.250 s", "2:05.5", "3 d 04:00:00". */
export function formatMoment(seconds: number, resolution: number): string {
  if (seconds === 0) return '0 s'
  const [whole, fraction] = withDecimals(seconds, resolution).split('.')
  const total = Number(whole)
  if (total < MINUTE) {
    const power = thousands(Math.max(seconds, resolution))
    const scale = 1000 ** Math.min(0, power)
    return `${withDecimals(seconds / scale, resolution / scale)} ${PREFIXES[Math.min(0, power) + UNITY]}s`
  }
  const clock = new Date((total % DAY) * 1000).toISOString().slice(11, 19)
  const text = total >= DAY ? `${Math.floor(total / DAY)} d ${clock}` : clock.replace(/^(00:)?0?/, '')
  return fraction ? `${text}.${fraction}` : text
}

export function formatPercent(share: number): string {
  return `${Number((share * 100).toPrecision(3))} %`
}

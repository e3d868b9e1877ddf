import { MODE_TITLES } from '../current/draw'
import { isStop, type PowerMode } from '../modes'
import type { Watched } from './watched'

/** The bits of the common CCR, and the names of their shares of the current. */
const SOURCES = [
  ['TSEN', 'temperature sensor'],
  ['VREFEN', 'VREFINT buffer'],
  ['VBATEN', 'VBAT bridge'],
] as const

/** Raises `analog-left-on`. Only a conversion has a use for these parts, and no ADC converts in Stop. */
export function watchAnalogLeftOn({ context, system: { power }, current, adc }: Watched): void {
  const report = (mode: PowerMode, subject: string, what: string, fix: string, amps: number): void =>
    context.raise('analog-left-on', subject, (site) => ({
      severity: 'warning',
      message: `${site.function} enters ${MODE_TITLES[mode]} with ${what}. It goes on drawing current, although no ADC can measure anything in Stop.`,
      fix,
      amps,
    }))

  power.entered.on((mode) => {
    if (!isStop(mode)) return
    for (const { name, control } of adc.adcs) {
      if (!control.ready) continue
      const fix = `Set ${name}_CR.ADDIS before sleeping, and then ${name}_CR.DEEPPWD.`
      report(mode, name, `${name} enabled (${name}_CR.ADEN)`, fix, current.ampsOf(`${name} analog`))
    }
    for (const [bit, name] of SOURCES) {
      const amps = adc.ccr[bit] ? current.ampsOf(name) : 0
      if (amps === 0) continue
      const field = `${adc.ccr.fullName}.${bit}`
      report(mode, name, `the ${name} on (${field})`, `Clear ${field} before sleeping.`, amps)
    }
  })
}

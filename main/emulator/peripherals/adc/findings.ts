import type { Explanation } from '../../kernel/findings'
import type { Register } from '../../kernel/register'
import type { Pad } from '../gpio/pad'
import { mhz, outside } from '../rcc/limits'
import type { Adc } from './adc'
import type { InternalSource } from './inputs'
import type { Command } from './registers'
import { whyNoRegulator } from './stuck'

/** DS10198 Table 76. */
const LOWEST_HERTZ = 0.14e6
const HIGHEST_HERTZ = { 1: 80e6, 2: 26e6 }

/** Conversions go on behind the core's back, so their findings name the function that started them. */
function raiseLater(adc: Adc, id: string, subject: string, explain: (who: string) => Explanation): void {
  const { context, control, name } = adc
  context.raise(id, `${name} ${subject}`, () => {
    const site = context.siteOf(control.state.startedBy)
    return { ...site, ...explain(`${name}, started by ${site.function},`) }
  })
}

function micros(seconds: number): string {
  return `${Number((seconds * 1e6).toPrecision(3))} µs`
}

export function reportOpenSwitch(adc: Adc, channel: number, pad: Pad): void {
  const bit = `${pad.port.ascr.fullName}.ASC${pad.bit}`
  raiseLater(adc, 'adc-switch-open', pad.name, (who) => ({
    severity: 'warning',
    message: `${who} converts channel ${channel} while ${bit} is 0: ${pad.name} does not reach the ADC.`,
    fix: `Set ${bit}. With ST's HAL, configure the pin as GPIO_MODE_ANALOG_ADC_CONTROL.`,
  }))
}

export function reportSourceOff(adc: Adc, channel: number, { name, enable }: InternalSource): void {
  const bit = `${adc.common.ccr.fullName}.${enable}`
  raiseLater(adc, 'adc-switch-open', name, (who) => ({
    severity: 'warning',
    message: `${who} converts channel ${channel} while ${bit} is 0: ${name} does not reach the ADC.`,
    fix: `Set ${bit} before the conversion.`,
  }))
}

export function reportShortSampling(adc: Adc, channel: number, { name, seconds }: InternalSource): void {
  raiseLater(adc, 'adc-sampling-time', name, (who) => ({
    severity: 'warning',
    message:
      `${who} samples ${name} for ${micros(adc.samplingCycles(channel) / adc.clock.hertz)}, ` +
      `but it needs ${micros(seconds)}. On a board the result is wrong.`,
    fix:
      `Raise ${adc.smpr[channel < 10 ? 0 : 1].fullName}.SMP${channel} to ` +
      `${Math.ceil(seconds * adc.clock.hertz)} cycles or more, or slow the ADC clock.`,
  }))
}

export function reportSensorStarting(adc: Adc): void {
  raiseLater(adc, 'adc-too-early', 'VTS', (who) => ({
    severity: 'note',
    message: `${who} samples the temperature sensor while it is still starting. On a board that result is wrong.`,
    fix: `Wait 120 µs after setting ${adc.common.ccr.fullName}.TSEN.`,
  }))
}

export function reportDmaOverrun(adc: Adc): void {
  raiseLater(adc, 'adc-overrun', 'DMA', (who) => ({
    severity: 'note',
    message: `${who} has a new result before the DMA took the last: ${adc.isr.fullName}.OVR now blocks its requests.`,
    fix: 'Enable the DMA channel before the conversions start, or convert more slowly. Clear OVR to go on.',
  }))
}

export function reportStaleData({ context, name, dr, isr, cfgr }: Adc): void {
  context.raise('adc-overrun', name, (site) => ({
    severity: 'warning',
    message: `${site.function} reads an old result from ${dr.fullName}: new ones are discarded while ${isr.fullName}.OVR is 1.`,
    fix: `Clear OVR, or set ${cfgr.fullName}.OVRMOD so that the latest result is kept.`,
  }))
}

export function reportEarlyUse(adc: Adc, command: Command): void {
  const { context, cr, name } = adc
  const off = whyNoRegulator(adc)
  context.raise('adc-too-early', name, (site) => ({
    severity: 'warning',
    message: `${site.function} sets ${cr.fullName}.${command} while ${off ?? "the ADC's regulator is still starting"}.`,
    fix: 'Clear DEEPPWD, set ADVREGEN, and wait 20 µs before calibrating or enabling the ADC.',
  }))
}

export function reportIgnored({ context, cr }: Adc, command: Command, reason: string): void {
  context.raise('write-ignored', `${cr.fullName}.${command}: ${reason}`, (site) => ({
    severity: 'warning',
    message: `${site.function} writes ${cr.fullName} (${command}) while ${reason}: the write is ignored.`,
    fix: 'Calibrate while the ADC is off, wait for ADCAL to clear, set ADEN, and only then start conversions.',
  }))
}

export function reportForbidden({ context }: Adc, what: string, busy: string): void {
  context.raise('adc-forbidden-write', what, (site) => ({
    severity: 'warning',
    message: `${site.function} writes ${what} while ${busy} is 1. What the chip then does is undefined.`,
    fix: busy.endsWith('ADEN')
      ? 'Disable the ADC first, with ADDIS.'
      : 'Stop the conversions first, with ADSTP or JADSTP.',
  }))
}

export function reportForbiddenChange(adc: Adc, register: Register, changed: number, busy: string): void {
  if (changed === 0) return
  const names = register.fields.filter(({ mask }) => mask & changed).map(({ name }) => name)
  reportForbidden(adc, `${register.fullName} (${names.join(', ')})`, busy)
}

export function reportQueueErratum({ context, jsqr, cfgr }: Adc): void {
  context.raise('write-ignored', jsqr.fullName, (site) => ({
    severity: 'warning',
    message:
      `${site.function} writes ${jsqr.fullName} before its context has been used, while ${cfgr.fullName}.JQM is 0: ` +
      'the queue then holds only one (erratum 2.4.1), and the write is ignored.',
    fix: 'Set JQM, or stop the injected conversions first.',
  }))
}

export function checkClock({ context, clock, common }: Adc): void {
  const { ccr, ports } = common
  const highest = HIGHEST_HERTZ[ports.range()]
  if (clock.running && outside(clock.hertz, LOWEST_HERTZ, highest)) {
    context.raise('clock-out-of-range', 'the ADC clock', (site) => ({
      severity: 'error',
      message:
        `In ${site.function}, the ADC clock is ${mhz(clock.hertz)}, ` +
        `but in range ${ports.range()} it must be ${mhz(LOWEST_HERTZ)} to ${mhz(highest)}.`,
      fix: `Change CKMODE or PRESC in ${ccr.fullName}, or RCC_CCIPR.ADCSEL.`,
    }))
  } else if (ccr.CKMODE === 1 && ports.hclkDivided()) {
    context.raise('clock-out-of-range', `${ccr.fullName}.CKMODE`, (site) => ({
      severity: 'warning',
      message: `In ${site.function}, ${ccr.fullName}.CKMODE is 1, which is allowed only while RCC_CFGR.HPRE does not divide.`,
      fix: 'Set CKMODE to 2 or 3.',
    }))
  }
}

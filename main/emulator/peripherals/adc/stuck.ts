import type { Adc } from './adc'
import { type Command, type FlagName, FLAGS, type GroupName } from './registers'

/** A handler may be what starts conversions, so a clear start bit is blamed only after this long. */
const PATIENCE_SECONDS = 2

function whyNoClock({ common }: Adc): string | undefined {
  const { ccr, clock, ports } = common
  if (clock.running || ccr.CKMODE !== 0) return undefined
  const source = ports.kernelSource()
  const selection = source === 'none' ? 'no clock' : `${source}, which is not running`
  return `the ADC has no clock: ${ccr.fullName}.CKMODE is 0 and RCC_CCIPR.ADCSEL selects ${selection}`
}

export function whyNoRegulator({ cr }: Adc): string | undefined {
  if (cr.ADVREGEN) return undefined
  return `${cr.fullName}.${cr.DEEPPWD ? 'DEEPPWD is 1' : 'ADVREGEN is 0'}`
}

function whyNoResult(adc: Adc, group: GroupName): string | undefined {
  const { cr, control, context } = adc
  const dead = cr.ADEN ? (whyNoRegulator(adc) ?? whyNoClock(adc)) : `${cr.fullName}.ADEN is 0`
  const start = group === 'regular' || adc.modes.JAUTO ? 'ADSTART' : 'JADSTART'
  if (cr[start]) return dead ?? (start === 'JADSTART' ? whyNoInjection(adc) : undefined)
  if (context.world.scheduler.seconds - control.state.startedAt < PATIENCE_SECONDS) return undefined
  return dead ?? `${cr.fullName}.${start} is 0`
}

function whyNoInjection(adc: Adc): string | undefined {
  const { cfgr, jsqr } = adc.leader('injected')
  if (cfgr.JQDIS || cfgr.JQM || jsqr.JEXTEN !== 0) return undefined
  return `${cfgr.fullName}.JQDIS is 0, which rules out a software trigger`
}

/** Why a flag of ISR cannot rise, or a command of CR cannot end. */
export function whyStuck(adc: Adc, name: FlagName | Command): string | undefined {
  const { cr, isr, control } = adc
  const position = (FLAGS as readonly string[]).indexOf(name)
  if (position >= 0 ? (isr.value >>> position) & 1 : !cr[name as Command]) return undefined
  switch (name) {
    case 'ADRDY':
      if (control.ready) return 'it rises only once for each time that the ADC is enabled'
      return cr.ADEN ? (whyNoRegulator(adc) ?? whyNoClock(adc)) : `${cr.fullName}.ADEN is 0`
    case 'ADCAL':
      return whyNoRegulator(adc) ?? whyNoClock(adc)
    case 'ADEN':
      return cr.ADDIS ? whyNoClock(adc) : undefined
    case 'ADDIS':
    case 'ADSTP':
    case 'JADSTP':
      return whyNoClock(adc)
    case 'EOSMP':
    case 'EOC':
    case 'EOS':
    case 'ADSTART':
      return whyNoResult(adc, 'regular')
    case 'JEOC':
    case 'JEOS':
    case 'JADSTART':
      return whyNoResult(adc, 'injected')
    default:
      return undefined
  }
}

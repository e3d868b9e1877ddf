import { SYSTEM_SOURCES } from './clock-tree'
import type { OscillatorName } from './oscillators'
import type { PllName } from './pll'
import type { Rcc } from './rcc'

function enableBit({ cr, csr, bdcr }: Rcc, name: OscillatorName | PllName): [name: string, set: boolean] {
  if (name === 'LSE') return ['RCC_BDCR.LSEON', bdcr.LSEON]
  if (name === 'LSI') return ['RCC_CSR.LSION', csr.LSION]
  const bit = name === 'HSI16' ? 'HSION' : (`${name}ON` as const)
  return [`RCC_CR.${bit}`, cr[bit]]
}

/** Why an oscillator or PLL will never become ready as things stand; undefined if it is ready or starting. */
function whyNotReady(rcc: Rcc, name: OscillatorName | PllName): string | undefined {
  const { tree } = rcc
  const [bit, set] = enableBit(rcc, name)
  if (!set) return `${bit} is 0`
  if (name === 'HSE' || name === 'LSE') return tree.oscillators.fault(name)
  const pll = tree.plls.find((each) => each.name === name)
  if (!pll) return undefined
  if (pll.multiplier === 0) return `${pll.config.fullName}.${name}N is 0`
  if (!tree.pllSource) return 'RCC_PLLCFGR.PLLSRC selects no clock'
  const input = whyNotReady(rcc, tree.pllSource)
  return input && `the PLLs run from the ${tree.pllSource}, and ${input}`
}

/** Why a ready flag will never change, whichever way it stands. */
export function whyFlagStays(rcc: Rcc, name: OscillatorName | PllName): string | undefined {
  const { tree } = rcc
  if (name === 'LSI' && tree.oscillators.sources.LSI.on && !rcc.csr.LSION) {
    return rcc.csr.LSIRDY ? 'the IWDG, the RTC or clock security keeps the LSI on' : undefined
  }
  const kept = tree.feedsSystem(name) ? `the ${name} feeds SYSCLK, so it cannot be turned off` : undefined
  return whyNotReady(rcc, name) ?? kept
}

/** Why RCC_CFGR.SWS will never follow SW. */
export function whyNoSwitch(rcc: Rcc): string | undefined {
  if (rcc.cfgr.SW === rcc.cfgr.SWS) return undefined
  const target = SYSTEM_SOURCES[rcc.cfgr.SW]
  if (target !== 'PLLR') return whyNotReady(rcc, target)
  return whyNotReady(rcc, 'PLL') ?? (rcc.pllcfgr.PLLREN ? undefined : 'RCC_PLLCFGR.PLLREN is 0')
}

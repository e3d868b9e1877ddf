import { SYSTEM_SOURCES } from './clock-tree'
import type { OscillatorName } from './oscillators'
import type { PllName } from './pll'
import type { Rcc } from './rcc'

/** Tells of the enable bit if it is 0. */
const WHY_OFF: Record<OscillatorName | PllName, (rcc: Rcc) => string | false> = {
  LSE: ({ bdcr }) => !bdcr.LSEON && 'RCC_BDCR.LSEON is 0',
  LSI: ({ csr }) => !csr.LSION && 'RCC_CSR.LSION is 0',
  MSI: ({ cr }) => !cr.MSION && 'RCC_CR.MSION is 0',
  HSI16: ({ cr }) => !cr.HSION && 'RCC_CR.HSION is 0',
  HSE: ({ cr }) => !cr.HSEON && 'RCC_CR.HSEON is 0',
  PLL: ({ cr }) => !cr.PLLON && 'RCC_CR.PLLON is 0',
  PLLSAI1: ({ cr }) => !cr.PLLSAI1ON && 'RCC_CR.PLLSAI1ON is 0',
  PLLSAI2: ({ cr }) => !cr.PLLSAI2ON && 'RCC_CR.PLLSAI2ON is 0',
}

/** Why an oscillator or PLL will never become ready as things stand; undefined if it is ready or starting. */
function whyNotReady(rcc: Rcc, name: OscillatorName | PllName): string | undefined {
  const { tree } = rcc
  const off = WHY_OFF[name](rcc)
  if (off) return off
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

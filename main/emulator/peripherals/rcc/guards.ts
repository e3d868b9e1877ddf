import type { Register } from '../../kernel/register'
import type { WriteGuard } from '../write-guard'
import { FACTOR_BITS } from './pll'
import type { Rcc, RccPorts } from './rcc'

/** PLLSRC and PLLM, which all three PLLs share. */
const INPUT_BITS = 0x73
const STOP_THE_PLL = 'Move SYSCLK off the PLL, turn the PLL off and wait for its ready flag to clear first.'

/** The protections whose lost writes are worth telling the user of. */
export function writeGuards(rcc: Rcc, ports: RccPorts): Map<Register, WriteGuard[]> {
  const { cr } = rcc
  const factors = (bit: 'PLLON' | 'PLLSAI1ON' | 'PLLSAI2ON'): WriteGuard => ({
    holds: () => cr[bit],
    reason: `RCC_CR.${bit} is 1`,
    fix: STOP_THE_PLL,
    bits: FACTOR_BITS,
  })
  const input: WriteGuard = {
    holds: () => cr.PLLON || cr.PLLSAI1ON || cr.PLLSAI2ON,
    reason: 'one of the three PLLs is on',
    fix: STOP_THE_PLL,
    bits: INPUT_BITS,
  }
  const backup: WriteGuard = {
    holds: () => !ports.backupWritable(),
    reason: 'PWR_CR1.DBP is 0',
    fix: 'Enable the clock of PWR and set PWR_CR1.DBP first.',
  }
  return new Map<Register, WriteGuard[]>([
    [rcc.pllcfgr, [input, factors('PLLON')]],
    [rcc.pllsai1cfgr, [factors('PLLSAI1ON')]],
    [rcc.pllsai2cfgr, [factors('PLLSAI2ON')]],
    [rcc.bdcr, [backup]],
  ])
}

import { field, type Fields } from '../../kernel/register'
import type { BlockName } from '../../wiring/blocks'

interface Mux {
  readonly position: number
  /** By the field's value. A name that is no clock of the tree, such as `none`, gives no clock. */
  readonly sources: readonly string[]
  readonly blocks: readonly BlockName[]
}

const uart = (pclk: string): string[] => [pclk, 'SYSCLK', 'HSI16', 'LSE']
const I2C = ['PCLK1', 'SYSCLK', 'HSI16', 'none']
const LPTIM = ['PCLK1', 'LSI', 'HSI16', 'LSE']
const sai = (pin: string): string[] => ['PLLSAI1P', 'PLLSAI2P', 'PLLP', pin]

/** The fields of RCC_CCIPR, RM0351 8.4.28. */
const MUXES: Record<string, Mux> = {
  USART1SEL: { position: 0, sources: uart('PCLK2'), blocks: ['USART1'] },
  USART2SEL: { position: 2, sources: uart('PCLK1'), blocks: ['USART2'] },
  USART3SEL: { position: 4, sources: uart('PCLK1'), blocks: ['USART3'] },
  UART4SEL: { position: 6, sources: uart('PCLK1'), blocks: ['UART4'] },
  UART5SEL: { position: 8, sources: uart('PCLK1'), blocks: ['UART5'] },
  LPUART1SEL: { position: 10, sources: uart('PCLK1'), blocks: ['LPUART1'] },
  I2C1SEL: { position: 12, sources: I2C, blocks: ['I2C1'] },
  I2C2SEL: { position: 14, sources: I2C, blocks: ['I2C2'] },
  I2C3SEL: { position: 16, sources: I2C, blocks: ['I2C3'] },
  LPTIM1SEL: { position: 18, sources: LPTIM, blocks: ['LPTIM1'] },
  LPTIM2SEL: { position: 20, sources: LPTIM, blocks: ['LPTIM2'] },
  SAI1SEL: { position: 22, sources: sai('SAI1_EXTCLK'), blocks: ['SAI1'] },
  SAI2SEL: { position: 24, sources: sai('SAI2_EXTCLK'), blocks: ['SAI2'] },
  CLK48SEL: { position: 26, sources: ['none', 'PLLSAI1Q', 'PLLQ', 'MSI'], blocks: ['OTG_FS', 'RNG', 'SDMMC1'] },
  ADCSEL: {
    position: 28,
    sources: ['none', 'PLLSAI1R', 'PLLSAI2R', 'SYSCLK'],
    blocks: ['ADC1', 'ADC2', 'ADC3', 'ADC123_COMMON'],
  },
  SWPMI1SEL: { position: 30, sources: ['PCLK1', 'HSI16'], blocks: ['SWPMI1'] },
  DFSDM1SEL: { position: 31, sources: ['PCLK2', 'SYSCLK'], blocks: ['DFSDM1'] },
}

/** Kernel clocks that RCC_CCIPR has no say in. */
const FIXED: Record<string, readonly BlockName[]> = {
  TIMPCLK1: ['TIM2', 'TIM3', 'TIM4', 'TIM5', 'TIM6', 'TIM7'],
  TIMPCLK2: ['TIM1', 'TIM8', 'TIM15', 'TIM16', 'TIM17'],
  LCDCLK: ['LCD'],
}

/** The blocks with a kernel clock that still have their supply in Stop 2 (RM0351 6.3.7). */
export const ALIVE_IN_STOP2: readonly BlockName[] = ['LPUART1', 'LPTIM1', 'I2C3', 'LCD']

export function muxFields(): Fields {
  return Object.fromEntries(
    Object.entries(MUXES).map(([name, { position, sources }]) => [name, field(position, Math.log2(sources.length))]),
  )
}

/** Names a block's kernel clock from RCC_CCIPR; undefined for a block that has only its bus clock. */
export function kernelSelector(block: BlockName): ((ccipr: number) => string) | undefined {
  const mux = Object.values(MUXES).find(({ blocks }) => blocks.includes(block))
  if (mux) return (ccipr) => mux.sources[(ccipr >>> mux.position) & (mux.sources.length - 1)]
  const fixed = Object.keys(FIXED).find((source) => FIXED[source].includes(block))
  return fixed === undefined ? undefined : () => fixed
}

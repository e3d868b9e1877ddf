export type BusName = 'AHB' | 'APB1' | 'APB2' | 'PPB'

/** One set of RCC enable, reset and Sleep-enable registers. */
export const GATE_GROUPS = ['AHB1', 'AHB2', 'AHB3', 'APB1_1', 'APB1_2', 'APB2'] as const
export type GateGroup = (typeof GATE_GROUPS)[number]

/**
 * What resets a block. `system`: every reset, and Standby. `standby`: every reset, but it lives on through Standby.
 * `backup`: only RCC_BDCR.BDRST and the loss of both supplies. `power`: only the loss of the core supply.
 */
export type ResetDomain = 'system' | 'standby' | 'backup' | 'power'

/** A block's bit in the RCC: `name` + EN, RST and SMEN. */
export interface GateBit {
  readonly group: GateGroup
  readonly bit: number
  readonly name: string
}

export interface Block {
  readonly base: number
  readonly size: number
  readonly bus: BusName
  readonly gate?: GateBit
  readonly domain: ResetDomain
}

function gated(base: number, group: GateGroup, bit: number, name: string, size = 0x400): Block {
  const bus = group.startsWith('AHB') ? 'AHB' : group === 'APB2' ? 'APB2' : 'APB1'
  return { base, size, bus, gate: { group, bit, name }, domain: 'system' }
}

function ungated(base: number, bus: BusName, domain: ResetDomain = 'system'): Block {
  return { base, size: 0x400, bus, domain }
}

/** Every block of registers outside the core, from RM0351 2.2.2 and ST's CMSIS header. */
export const BLOCKS = {
  TIM2: gated(0x4000_0000, 'APB1_1', 0, 'TIM2'),
  TIM3: gated(0x4000_0400, 'APB1_1', 1, 'TIM3'),
  TIM4: gated(0x4000_0800, 'APB1_1', 2, 'TIM4'),
  TIM5: gated(0x4000_0c00, 'APB1_1', 3, 'TIM5'),
  TIM6: gated(0x4000_1000, 'APB1_1', 4, 'TIM6'),
  TIM7: gated(0x4000_1400, 'APB1_1', 5, 'TIM7'),
  LCD: gated(0x4000_2400, 'APB1_1', 9, 'LCD'),
  RTC: ungated(0x4000_2800, 'APB1', 'backup'),
  WWDG: gated(0x4000_2c00, 'APB1_1', 11, 'WWDG'),
  IWDG: ungated(0x4000_3000, 'APB1', 'standby'),
  SPI2: gated(0x4000_3800, 'APB1_1', 14, 'SPI2'),
  SPI3: gated(0x4000_3c00, 'APB1_1', 15, 'SPI3'),
  USART2: gated(0x4000_4400, 'APB1_1', 17, 'USART2'),
  USART3: gated(0x4000_4800, 'APB1_1', 18, 'USART3'),
  UART4: gated(0x4000_4c00, 'APB1_1', 19, 'UART4'),
  UART5: gated(0x4000_5000, 'APB1_1', 20, 'UART5'),
  I2C1: gated(0x4000_5400, 'APB1_1', 21, 'I2C1'),
  I2C2: gated(0x4000_5800, 'APB1_1', 22, 'I2C2'),
  I2C3: gated(0x4000_5c00, 'APB1_1', 23, 'I2C3'),
  CAN1: gated(0x4000_6400, 'APB1_1', 25, 'CAN1'),
  PWR: gated(0x4000_7000, 'APB1_1', 28, 'PWR'),
  DAC1: gated(0x4000_7400, 'APB1_1', 29, 'DAC1'),
  OPAMP: gated(0x4000_7800, 'APB1_1', 30, 'OPAMP'),
  LPTIM1: gated(0x4000_7c00, 'APB1_1', 31, 'LPTIM1'),
  LPUART1: gated(0x4000_8000, 'APB1_2', 0, 'LPUART1'),
  SWPMI1: gated(0x4000_8800, 'APB1_2', 2, 'SWPMI1'),
  LPTIM2: gated(0x4000_9400, 'APB1_2', 5, 'LPTIM2'),

  SYSCFG: gated(0x4001_0000, 'APB2', 0, 'SYSCFG', 0x30),
  VREFBUF: gated(0x4001_0030, 'APB2', 0, 'SYSCFG', 0x1d0),
  COMP: gated(0x4001_0200, 'APB2', 0, 'SYSCFG', 0x200),
  EXTI: ungated(0x4001_0400, 'APB2'),
  FIREWALL: gated(0x4001_1c00, 'APB2', 7, 'FW'),
  SDMMC1: gated(0x4001_2800, 'APB2', 10, 'SDMMC1'),
  TIM1: gated(0x4001_2c00, 'APB2', 11, 'TIM1'),
  SPI1: gated(0x4001_3000, 'APB2', 12, 'SPI1'),
  TIM8: gated(0x4001_3400, 'APB2', 13, 'TIM8'),
  USART1: gated(0x4001_3800, 'APB2', 14, 'USART1'),
  TIM15: gated(0x4001_4000, 'APB2', 16, 'TIM15'),
  TIM16: gated(0x4001_4400, 'APB2', 17, 'TIM16'),
  TIM17: gated(0x4001_4800, 'APB2', 18, 'TIM17'),
  SAI1: gated(0x4001_5400, 'APB2', 21, 'SAI1'),
  SAI2: gated(0x4001_5800, 'APB2', 22, 'SAI2'),
  DFSDM1: gated(0x4001_6000, 'APB2', 24, 'DFSDM1'),

  DMA1: gated(0x4002_0000, 'AHB1', 0, 'DMA1'),
  DMA2: gated(0x4002_0400, 'AHB1', 1, 'DMA2'),
  RCC: ungated(0x4002_1000, 'AHB'),
  FLASH: gated(0x4002_2000, 'AHB1', 8, 'FLASH'),
  CRC: gated(0x4002_3000, 'AHB1', 12, 'CRC'),
  TSC: gated(0x4002_4000, 'AHB1', 16, 'TSC'),

  GPIOA: gated(0x4800_0000, 'AHB2', 0, 'GPIOA'),
  GPIOB: gated(0x4800_0400, 'AHB2', 1, 'GPIOB'),
  GPIOC: gated(0x4800_0800, 'AHB2', 2, 'GPIOC'),
  GPIOD: gated(0x4800_0c00, 'AHB2', 3, 'GPIOD'),
  GPIOE: gated(0x4800_1000, 'AHB2', 4, 'GPIOE'),
  GPIOF: gated(0x4800_1400, 'AHB2', 5, 'GPIOF'),
  GPIOG: gated(0x4800_1800, 'AHB2', 6, 'GPIOG'),
  GPIOH: gated(0x4800_1c00, 'AHB2', 7, 'GPIOH'),
  OTG_FS: gated(0x5000_0000, 'AHB2', 12, 'OTGFS', 0x4_0000),
  ADC1: gated(0x5004_0000, 'AHB2', 13, 'ADC', 0x100),
  ADC2: gated(0x5004_0100, 'AHB2', 13, 'ADC', 0x100),
  ADC3: gated(0x5004_0200, 'AHB2', 13, 'ADC', 0x100),
  ADC123_COMMON: gated(0x5004_0300, 'AHB2', 13, 'ADC', 0x100),
  /** Only on the STM32L486. */
  AES: gated(0x5006_0000, 'AHB2', 16, 'AES'),
  RNG: gated(0x5006_0800, 'AHB2', 18, 'RNG'),

  FMC: gated(0xa000_0000, 'AHB3', 0, 'FMC', 0x1000),
  QUADSPI: gated(0xa000_1000, 'AHB3', 8, 'QSPI'),
  DBGMCU: ungated(0xe004_2000, 'PPB', 'power'),
} satisfies Record<string, Block>

export type BlockName = keyof typeof BLOCKS
export type Variant = 'stm32l476' | 'stm32l486'

export function blocksOf(variant: Variant): BlockName[] {
  return (Object.keys(BLOCKS) as BlockName[]).filter((name) => name !== 'AES' || variant === 'stm32l486')
}

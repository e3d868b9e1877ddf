export const CHANNEL_COUNT = 7

/** Where a request arrives: the controller, its channel, and the value of that channel's field in CSELR. */
export type Route = readonly [controller: 1 | 2, channel: number, selection: number]

/** The request tables of RM0351 11.4. Requests with the same route are ORed. */
// prettier-ignore
export const ROUTES = {
  ADC1: [[1, 1, 0], [2, 3, 0]], ADC2: [[1, 2, 0], [2, 4, 0]], ADC3: [[1, 3, 0], [2, 5, 0]],
  DAC_CH1: [[1, 3, 6], [2, 4, 3]], DAC_CH2: [[1, 4, 5], [2, 5, 3]],
  DFSDM1_FLT0: [[1, 4, 0]], DFSDM1_FLT1: [[1, 5, 0]], DFSDM1_FLT2: [[1, 6, 0]], DFSDM1_FLT3: [[1, 7, 0]],

  SPI1_RX: [[1, 2, 1], [2, 3, 4]], SPI1_TX: [[1, 3, 1], [2, 4, 4]],
  SPI2_RX: [[1, 4, 1]], SPI2_TX: [[1, 5, 1]],
  SPI3_RX: [[2, 1, 3]], SPI3_TX: [[2, 2, 3]],
  I2C1_RX: [[1, 7, 3], [2, 6, 5]], I2C1_TX: [[1, 6, 3], [2, 7, 5]],
  I2C2_RX: [[1, 5, 3]], I2C2_TX: [[1, 4, 3]],
  I2C3_RX: [[1, 3, 3]], I2C3_TX: [[1, 2, 3]],
  USART1_RX: [[1, 5, 2], [2, 7, 2]], USART1_TX: [[1, 4, 2], [2, 6, 2]],
  USART2_RX: [[1, 6, 2]], USART2_TX: [[1, 7, 2]],
  USART3_RX: [[1, 3, 2]], USART3_TX: [[1, 2, 2]],
  UART4_RX: [[2, 5, 2]], UART4_TX: [[2, 3, 2]],
  UART5_RX: [[2, 2, 2]], UART5_TX: [[2, 1, 2]],
  LPUART1_RX: [[2, 7, 4]], LPUART1_TX: [[2, 6, 4]],
  SWPMI1_RX: [[2, 1, 4]], SWPMI1_TX: [[2, 2, 4]],
  SAI1_A: [[2, 1, 1], [2, 6, 1]], SAI1_B: [[2, 2, 1], [2, 7, 1]],
  SAI2_A: [[1, 6, 1], [2, 3, 1]], SAI2_B: [[1, 7, 1], [2, 4, 1]],
  QUADSPI: [[1, 5, 5], [2, 7, 3]],
  SDMMC1: [[2, 4, 7], [2, 5, 7]],
  AES_IN: [[2, 1, 6], [2, 5, 6]], AES_OUT: [[2, 2, 6], [2, 3, 6]],

  TIM1_CH1: [[1, 2, 7]], TIM1_CH2: [[1, 3, 7]], TIM1_CH3: [[1, 7, 7]], TIM1_CH4: [[1, 4, 7]],
  TIM1_UP: [[1, 6, 7]], TIM1_TRIG: [[1, 4, 7]], TIM1_COM: [[1, 4, 7]],
  TIM2_CH1: [[1, 5, 4]], TIM2_CH2: [[1, 7, 4]], TIM2_CH3: [[1, 1, 4]], TIM2_CH4: [[1, 7, 4]], TIM2_UP: [[1, 2, 4]],
  TIM3_CH1: [[1, 6, 5]], TIM3_CH3: [[1, 2, 5]], TIM3_CH4: [[1, 3, 5]], TIM3_UP: [[1, 3, 5]], TIM3_TRIG: [[1, 6, 5]],
  TIM4_CH1: [[1, 1, 6]], TIM4_CH2: [[1, 4, 6]], TIM4_CH3: [[1, 5, 6]], TIM4_UP: [[1, 7, 6]],
  TIM5_CH1: [[2, 5, 5]], TIM5_CH2: [[2, 4, 5]], TIM5_CH3: [[2, 2, 5]], TIM5_CH4: [[2, 1, 5]],
  TIM5_UP: [[2, 2, 5]], TIM5_TRIG: [[2, 1, 5]],
  TIM6_UP: [[1, 3, 6], [2, 4, 3]], TIM7_UP: [[1, 4, 5], [2, 5, 3]],
  TIM8_CH1: [[2, 6, 7]], TIM8_CH2: [[2, 7, 7]], TIM8_CH3: [[2, 1, 7]], TIM8_CH4: [[2, 2, 7]],
  TIM8_UP: [[2, 1, 7]], TIM8_TRIG: [[2, 2, 7]], TIM8_COM: [[2, 2, 7]],
  TIM15_CH1: [[1, 5, 7]], TIM15_UP: [[1, 5, 7]], TIM15_TRIG: [[1, 5, 7]], TIM15_COM: [[1, 5, 7]],
  TIM16_CH1: [[1, 3, 4], [1, 6, 4]], TIM16_UP: [[1, 3, 4], [1, 6, 4]],
  TIM17_CH1: [[1, 1, 5], [1, 7, 5]], TIM17_UP: [[1, 1, 5], [1, 7, 5]],
} satisfies Record<string, readonly Route[]>

export type DmaRequestName = keyof typeof ROUTES

export const DMA_REQUEST_NAMES = Object.keys(ROUTES) as DmaRequestName[]

export function requestsAt([controller, channel, selection]: Route): DmaRequestName[] {
  return DMA_REQUEST_NAMES.filter((name) =>
    ROUTES[name].some((route: Route) => route[0] === controller && route[1] === channel && route[2] === selection),
  )
}

/** The block that makes a request: `USART2` for `USART2_TX`. */
export function blockOf(name: DmaRequestName): string {
  return name.startsWith('DAC') ? 'DAC1' : name.split('_')[0]
}

/** Interrupts in the order of the vector table (RM0351 11.3), by their CMSIS names. */
// prettier-ignore
export const IRQS = [
  'WWDG', 'PVD_PVM', 'TAMP_STAMP', 'RTC_WKUP', 'FLASH', 'RCC', 'EXTI0', 'EXTI1', 'EXTI2', 'EXTI3', 'EXTI4',
  'DMA1_Channel1', 'DMA1_Channel2', 'DMA1_Channel3', 'DMA1_Channel4', 'DMA1_Channel5', 'DMA1_Channel6', 'DMA1_Channel7',
  'ADC1_2', 'CAN1_TX', 'CAN1_RX0', 'CAN1_RX1', 'CAN1_SCE', 'EXTI9_5', 'TIM1_BRK_TIM15', 'TIM1_UP_TIM16',
  'TIM1_TRG_COM_TIM17', 'TIM1_CC', 'TIM2', 'TIM3', 'TIM4', 'I2C1_EV', 'I2C1_ER', 'I2C2_EV', 'I2C2_ER', 'SPI1', 'SPI2',
  'USART1', 'USART2', 'USART3', 'EXTI15_10', 'RTC_Alarm', 'DFSDM1_FLT3', 'TIM8_BRK', 'TIM8_UP', 'TIM8_TRG_COM',
  'TIM8_CC', 'ADC3', 'FMC', 'SDMMC1', 'TIM5', 'SPI3', 'UART4', 'UART5', 'TIM6_DAC', 'TIM7', 'DMA2_Channel1',
  'DMA2_Channel2', 'DMA2_Channel3', 'DMA2_Channel4', 'DMA2_Channel5', 'DFSDM1_FLT0', 'DFSDM1_FLT1', 'DFSDM1_FLT2',
  'COMP', 'LPTIM1', 'LPTIM2', 'OTG_FS', 'DMA2_Channel6', 'DMA2_Channel7', 'LPUART1', 'QUADSPI', 'I2C3_EV', 'I2C3_ER',
  'SAI1', 'SAI2', 'SWPMI1', 'TSC', 'LCD', 'AES', 'RNG', 'FPU',
] as const

export type IrqName = (typeof IRQS)[number]

const SYSTEM_EXCEPTIONS: Record<number, string> = {
  1: 'Reset',
  2: 'NMI',
  3: 'HardFault',
  4: 'MemManage',
  5: 'BusFault',
  6: 'UsageFault',
  11: 'SVCall',
  12: 'DebugMonitor',
  14: 'PendSV',
  15: 'SysTick',
}

export function irqNumber(name: IrqName): number {
  return IRQS.indexOf(name)
}

/** `SysTick` for 15, `RTC_WKUP` for 19. */
export function exceptionName(exception: number): string {
  return (exception >= 16 ? IRQS[exception - 16] : SYSTEM_EXCEPTIONS[exception]) ?? `exception ${exception}`
}

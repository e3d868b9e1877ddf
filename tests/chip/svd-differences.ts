/** Where the declarations depart from ST's SVD file, by reason. */
export const DELIBERATE = {
  "The file has bits of later STM32L4 parts, which ST's CMSIS header for this one lacks": [
    /^RCC_ICSCR (lacks bits 0x60000000|has HSITRIM at 0x1F000000)$/,
    /^RCC_PLL(SAI[12])?CFGR lacks bits 0xF8000000$/,
    /^RCC_CI[EFC]R lacks bits 0x00000400$/,
    /^RCC_AHB1(RST|EN|SMEN)R lacks bits 0x00020000$/,
    /^RCC_AHB2(RST|EN|SMEN)R lacks bits 0x00024100$/,
    /^RCC_APB1(RST|EN|SMEN)R1 lacks bits 0x0[45]000[04]00$/,
    /^RCC_APB1(RST|EN|SMEN)R2 lacks bits 0x00000002$/,
    /^FLASH_OPTR lacks bits 0x0C000000$/,
    /^SYSCFG_MEMRMP lacks bits 0x00000008$/,
    /^USART[123]_CR3 lacks bits 0x01000000$/,
    /^ADC\d_(CFGR lacks bits 0x00000004|SMPR1 lacks bits 0x80000000)$/,
  ],
  'The header has these and the file does not': [
    /^(LPTIM[12]_OR|TIM[23]_OR2|TIM15_(SMCR|CCR2|OR[12])|OTG_FS_GRXSTSP|AES_(KEYR[4-7]|SUSP\dR)) not in the file$/,
    /^RTC_ISR adds bits 0x00020000$/,
    /^UART[45]_CR3 adds bits 0x00800000$/,
  ],
  'The header has no pull that would fight that of a debug pin': [
    /^PWR_PUCRA lacks bits 0x00004000$/,
    /^PWR_PDCRA lacks bits 0x0000A000$/,
    /^PWR_PDCRB lacks bits 0x00000010$/,
  ],
  'They are loaded from the option bytes': [/^FLASH_(OPTR|PCROP[12][SE]R|WRP[12][AB]R) resets to/],
  'The file gives no identity, and the header makes DEV_ID 12 bits wide': [
    /^DBGMCU_IDCODE (resets to 0x10076415|lacks bits 0x0000F000|has DEV_ID at 0x00000FFF)$/,
  ],
  'Pins reset to analog, and the debug pins to their function': [
    /^GPIOA_(MODER resets to 0xABFFFFFF|OSPEEDR resets to 0x0C000000)$/,
    /^GPIOB_(MODER resets to 0xFFFFFEBF|OSPEEDR resets to 0x00000000)$/,
    /^GPIO[C-G]_MODER resets to 0xFFFFFFFF$/,
  ],
  'They reset to factory trims': [/^(DAC1_CCR|VREFBUF_CCR|OPAMP[12]_(LP)?OTR) resets to/],
  'ADC channels 0 and 16 to 18 are always single-ended': [/^ADC\d_DIFSEL lacks bits 0x00070001$/],
  'Port H has two pins': [/^GPIOH_MODER resets to 0x0000000F$/, /^GPIOH_\w+ lacks bits/],
  'Only the direct lines that exist reset to unmasked': [/^EXTI_IMR2 resets to 0x00000087$/],
  'The UARTs and the LPUART have no synchronous or smartcard mode': [
    /^UART[45]_(CR[123]|GTPR|RTOR|ISR|ICR) lacks bits/,
    /^LPUART1_CR2 lacks bits 0x00000800$/,
  ],
  'The file sets TCBGT, a flag of later parts, or a bit that is reserved': [
    /^(USART|UART|LPUART)\d_ISR resets to 0x000000C0$/,
  ],
  "The file describes the timers of older families, and TIM15 as TIM16, where the header has this family's bits": [
    /^TIM[1-8]_CR1 adds bits 0x00000800$/,
    /^TIM[1-58]_SMCR adds bits 0x00010008$/,
    /^TIM[1678]_CNT adds bits 0x80000000$/,
    /^TIM[18]_((CR2|SR|EGR|CCER|RCR|BDTR) adds bits|RCR has REP at 0x0000FFFF$|CCMR3 lacks bits 0x00060000$)/,
    /^TIM15_(CR2|DIER|SR|EGR|CCMR1|CCER) adds bits/,
    /^TIM2_OR1 (lacks bits 0x00000010|has TI4_RMP at 0x0000000C)$/,
    /^TIM[25]_DMAR (adds bits 0xFFFF0000|has DMAB at 0xFFFFFFFF)$/,
  ],
  'The file gives timers the width, remaps, trigger or commutation of larger ones': [
    /^TIM[34]_(CNT|ARR|CCR\d) lacks bits 0x[7F]FFF0000$/,
    /^(TIM3_OR1 lacks bits 0x0000001C|TIM[45] lacks offset 0x50)$/,
    /^TIM[2-5]_DIER lacks bits 0x00002000$/,
    /^TIM1[67]_(DIER|SR|EGR) lacks bits 0x0000[04]040$/,
  ],
  "The file's reset values are wrong": [
    /^TIM1[67]_OR2 resets to 0x00000001$/,
    /^TIM[25]_ARR resets to 0xFFFFFFFF$/,
    /^TIM\d+_ARR resets to 0x0000FFFF$/,
    /^SPI\d_CR2 resets to 0x00000700$/,
    /^DAC1_SHRR resets to 0x00010001$/,
    /^ADC\d_(CR resets to 0x20000000|CFGR resets to 0x80000000|TR[23] resets to 0x00FF0000)$/,
  ],
}

export const SERIAL_PORT_NAMES = ['USART1', 'USART2', 'USART3', 'UART4', 'UART5', 'LPUART1'] as const

export type SerialPortName = (typeof SERIAL_PORT_NAMES)[number]

/** What tells the ports apart (RM0351 36.4). */
export interface Features {
  /** A CK pin, for synchronous and smartcard mode. */
  readonly clocked: boolean
  /** The LPUART: a fractional divider and one sample a bit; no LIN, IrDA, time-out or auto baud rate. */
  readonly lowPower: boolean
}

const USART: Features = { clocked: true, lowPower: false }
const UART: Features = { clocked: false, lowPower: false }

export const FEATURES: Record<SerialPortName, Features> = {
  USART1: USART,
  USART2: USART,
  USART3: USART,
  UART4: UART,
  UART5: UART,
  LPUART1: { clocked: false, lowPower: true },
}

import type { Package } from '../emulator/peripherals/gpio/packages'

export interface LedDescription {
  /** As printed on the board. */
  readonly name: string
  readonly pin: string
  readonly colour: 'green' | 'red'
  /** The level of the pin that lights it. */
  readonly active: 'high' | 'low'
  /** Its series resistor. */
  readonly ohms: number
}

export interface ButtonDescription {
  readonly name: string
  readonly pin: string
  /** The level of the pin while it is pressed. */
  readonly active: 'high' | 'low'
}

export interface ResistorDescription {
  readonly pin: string
  readonly pull: 'up' | 'down'
  readonly ohms: number
}

/** A board as plain data. */
export interface BoardDescription {
  /** For `--board`. */
  readonly name: string
  readonly title: string
  readonly package: Package
  /** What is on OSC_IN: a crystal needs RCC_CR.HSEBYP clear, an outside clock needs it set, `either` starts both ways. */
  readonly hse: 'crystal' | 'bypass' | 'either' | 'none'
  readonly hseHertz: number
  /** Whether a 32.768 kHz crystal is fitted. */
  readonly lse: boolean
  /** The serial port that reaches the host, with the chip's pins. */
  readonly com?: { readonly port: string; readonly tx: string; readonly rx: string }
  readonly leds: readonly LedDescription[]
  readonly buttons: readonly ButtonDescription[]
  readonly resistors: readonly ResistorDescription[]
}

import type { BoardDescription } from './description'

// Pins and polarities are from ST's board support packages and examples. Resistor values are assumptions.

const CRYSTALS = { hseHertz: 8e6, lse: true }

export const BOARDS = {
  generic: {
    name: 'generic',
    title: 'Bare STM32L476',
    package: 'LQFP144',
    hse: 'either',
    ...CRYSTALS,
    leds: [],
    buttons: [],
    resistors: [],
  },
  'nucleo-l476rg': {
    name: 'nucleo-l476rg',
    title: 'NUCLEO-L476RG',
    package: 'LQFP64',
    hse: 'bypass',
    ...CRYSTALS,
    com: { port: 'USART2', tx: 'PA2', rx: 'PA3' },
    leds: [{ name: 'LD2', pin: 'PA5', colour: 'green', active: 'high', ohms: 510 }],
    buttons: [{ name: 'B1', pin: 'PC13', active: 'low' }],
    resistors: [{ pin: 'PC13', pull: 'up', ohms: 4.7e3 }],
  },
  'disco-l476vg': {
    name: 'disco-l476vg',
    title: '32L476GDISCOVERY',
    package: 'LQFP100',
    hse: 'either',
    ...CRYSTALS,
    com: { port: 'USART2', tx: 'PD5', rx: 'PD6' },
    leds: [
      { name: 'LD4', pin: 'PB2', colour: 'red', active: 'high', ohms: 1e3 },
      { name: 'LD5', pin: 'PE8', colour: 'green', active: 'high', ohms: 330 },
    ],
    buttons: [
      { name: 'CENTER', pin: 'PA0', active: 'high' },
      { name: 'LEFT', pin: 'PA1', active: 'high' },
      { name: 'RIGHT', pin: 'PA2', active: 'high' },
      { name: 'UP', pin: 'PA3', active: 'high' },
      { name: 'DOWN', pin: 'PA5', active: 'high' },
    ],
    // ST's examples read the centre with no pull of the chip's, and the four directions with its pull-downs.
    resistors: [{ pin: 'PA0', pull: 'down', ohms: 10e3 }],
  },
  'eval-l476zg': {
    name: 'eval-l476zg',
    title: 'STM32L476G-EVAL',
    package: 'LQFP144',
    hse: 'crystal',
    ...CRYSTALS,
    com: { port: 'USART1', tx: 'PB6', rx: 'PB7' },
    // LD2, LD4 and the joystick are behind I2C expanders, which are not modelled.
    leds: [
      { name: 'LD1', pin: 'PB2', colour: 'green', active: 'low', ohms: 510 },
      { name: 'LD3', pin: 'PC1', colour: 'red', active: 'low', ohms: 680 },
    ],
    buttons: [{ name: 'WAKEUP', pin: 'PC13', active: 'high' }],
    resistors: [{ pin: 'PC13', pull: 'down', ohms: 220e3 }],
  },
} as const satisfies Record<string, BoardDescription>

export type BoardName = keyof typeof BOARDS

export const BOARD_NAMES = Object.keys(BOARDS) as BoardName[]

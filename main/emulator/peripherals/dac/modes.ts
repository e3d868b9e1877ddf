import { US } from '../../kernel/time'

/** One value of DAC_MCR.MODEx, with its figures from DS10198 Table 82. */
export interface DacMode {
  readonly buffered: boolean
  readonly toPin: boolean
  readonly onChip: boolean
  readonly sampled: boolean
  readonly ohms: number
  /** From ENx to the start of the first settling. */
  readonly wakeUp: number
  readonly tau: number
  /** From VDDA and VREF+ together, at the middle code. */
  readonly amps: number
}

/** The datasheet's times are for a full-scale step to come within 1 LSB. */
const TIME_CONSTANTS = Math.log(4096)
/** An assumption: the datasheet has no figure for the buffer in normal mode. */
const BUFFER_OHMS = 5

/** What charges 100 nF in the typical sampling time. */
function samplingOhms(seconds: number): number {
  return seconds / TIME_CONSTANTS / 100e-9
}

const BUFFERED = { buffered: true, wakeUp: (4.2 - 1.6) * US, tau: (1.6 * US) / TIME_CONSTANTS, amps: 315e-6 + 185e-6 }
const UNBUFFERED = { buffered: false, wakeUp: 0, tau: (2 * US) / TIME_CONSTANTS, amps: 155e-6 }

export const MODES: readonly DacMode[] = [
  { ...BUFFERED, toPin: true, onChip: false, sampled: false, ohms: BUFFER_OHMS },
  { ...BUFFERED, toPin: true, onChip: true, sampled: false, ohms: BUFFER_OHMS },
  { ...UNBUFFERED, toPin: true, onChip: false, sampled: false, ohms: 11.7e3 },
  { ...UNBUFFERED, toPin: false, onChip: true, sampled: false, ohms: 11.7e3 },
  { ...BUFFERED, toPin: true, onChip: false, sampled: true, ohms: samplingOhms(0.7e-3) },
  { ...BUFFERED, toPin: true, onChip: true, sampled: true, ohms: samplingOhms(0.7e-3) },
  { ...UNBUFFERED, toPin: true, onChip: true, sampled: true, ohms: samplingOhms(10.5e-3) },
  { ...UNBUFFERED, toPin: false, onChip: true, sampled: true, ohms: 11.7e3 },
]

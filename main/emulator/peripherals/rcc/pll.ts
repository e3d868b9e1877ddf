import type { Clock, Oscillator } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import { field, type Fields, flag, type Register } from '../../kernel/register'
import { scaled, US } from '../../kernel/time'
import { Source } from './source'

export type PllName = 'PLL' | 'PLLSAI1' | 'PLLSAI2'
export type PllOutput = 'P' | 'Q' | 'R'

/** The three configuration registers share this layout; PLLSAI2 has no Q. */
const OUTPUTS = {
  P: { enable: 16, position: 17, dividers: [7, 17] },
  Q: { enable: 20, position: 21, dividers: [2, 4, 6, 8] },
  R: { enable: 24, position: 25, dividers: [2, 4, 6, 8] },
}
const N_POSITION = 8
/** N and the three dividers, which are protected while the PLL is on. */
export const FACTOR_BITS = 0x0662_7f00
/** DS10198 Table 62. */
const LOCK_TIME = 15 * US

function outputsOf(name: PllName): PllOutput[] {
  return name === 'PLLSAI2' ? ['P', 'R'] : ['P', 'Q', 'R']
}

/** The fields of a PLL's configuration register. */
export function pllFields(name: PllName): Fields {
  const fields: Fields = { [`${name}N`]: field(N_POSITION, 7, { reset: 16 }) }
  for (const output of outputsOf(name)) {
    const { enable, position, dividers } = OUTPUTS[output]
    fields[`${name}${output}EN`] = flag(enable)
    fields[`${name}${output}`] = field(position, Math.log2(dividers.length))
  }
  return fields
}

/** Table 62: 150 µA at 64 MHz, 200 at 96, 300 at 192 and 520 at 344. */
function ampsAt(vco: number): number {
  const mhz = vco / 1e6
  if (mhz <= 96) return (150 + ((mhz - 64) * 50) / 32) * 1e-6
  return (mhz <= 192 ? 200 + ((mhz - 96) * 100) / 96 : 300 + ((mhz - 192) * 220) / 152) * 1e-6
}

/** One of the three PLLs, RM0351 8.2.4. */
export class Pll extends Component {
  declare readonly name: PllName
  readonly source: Source
  readonly outputs: readonly { readonly output: PllOutput; readonly clock: Oscillator }[]

  constructor(
    context: Context,
    name: PllName,
    readonly config: Register,
    onReady: () => void,
  ) {
    super(context, name)
    this.source = new Source(context, name, 'T62', onReady)
    this.outputs = outputsOf(name).map((output) => ({ output, clock: this.oscillator(output) }))
  }

  get multiplier(): number {
    return (this.config.value >>> N_POSITION) & 0x7f
  }

  /** `input` is null while the selected oscillator is not ready, and `divider` is the shared M. */
  update(on: boolean, input: Clock | null, divider: number): void {
    const { source } = this
    if (!on && !source.on) return
    const { multiplier } = this
    const { value } = this.config
    const period = on && multiplier > 0 ? input?.period : null
    if (input && period) source.run(LOCK_TIME, ampsAt((input.hertz * multiplier) / divider))
    else if (on) source.run(Infinity, 0)
    else source.stop()
    for (const { output, clock } of this.outputs) {
      const { enable, position, dividers } = OUTPUTS[output]
      const post = dividers[(value >>> position) & (dividers.length - 1)]
      const enabled = period && source.ready && value & (1 << enable)
      clock.set(enabled ? scaled(period, divider * post, multiplier) : null)
    }
  }
}

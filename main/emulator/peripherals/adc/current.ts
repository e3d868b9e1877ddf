import { Component } from '../../kernel/component'
import type { Load } from '../../kernel/loads'
import { US } from '../../kernel/time'
import type { AdcNumber } from './adc'
import type { AdcCommon } from './common'

/** Straight lines through DS10198 Table 76: a standing current, and a charge from VDDA and VREF+ for each sample. */
const STANDING_AMPS = 14.6e-6
const SAMPLE_PICOCOULOMBS = 143.5 + 26.5
const DIFFERENTIAL_PICOCOULOMBS = 143.5 + 53
const VREFINT_BUFFER_AMPS = 12.5e-6
const SENSOR_AMPS = 4.7e-6
const VBAT_BRIDGE_OHMS = 39e3
/** The charge of the samples in one window is drawn evenly over the next. */
const WINDOW = 100 * US

/** The analog current of the ADCs and their internal sources. */
export class CurrentMeter extends Component {
  private readonly converters: readonly Load[]
  private readonly buffer = this.context.loads.add('VREFINT buffer', 'T26')
  private readonly sensor = this.context.loads.add('temperature sensor', 'T87')
  private readonly bridge = this.context.loads.add('VBAT bridge', 'T88')
  /** By ADC: the charge of this window's samples so far, and that of the last window's. */
  private readonly gathered = this.keep('gathered', new Float64Array(3))
  private readonly owed = this.keep('owed', new Float64Array(3))
  private readonly window = this.timer('window', () => this.nextWindow())

  constructor(private readonly common: AdcCommon) {
    super(common.context, 'ADC current')
    this.converters = common.adcs.map((adc) => this.context.loads.add(`${adc.name} analog`, 'T76'))
    this.context.supply.onChange(() => this.update())
  }

  count(adc: AdcNumber, differential: boolean, samples: number): void {
    this.gathered[adc - 1] += samples * (differential ? DIFFERENTIAL_PICOCOULOMBS : SAMPLE_PICOCOULOMBS)
    if (!this.window.pending) this.window.after(WINDOW)
  }

  update(): void {
    const { adcs, ccr, master } = this.common
    for (let i = 0; i < adcs.length; i++) {
      this.converters[i].set((adcs[i].control.ready ? STANDING_AMPS : 0) + this.owed[i] / WINDOW)
    }
    this.buffer.set(ccr.VREFEN && master.control.ready ? VREFINT_BUFFER_AMPS : 0)
    this.sensor.set(ccr.TSEN ? SENSOR_AMPS : 0)
    this.bridge.set(ccr.VBATEN ? this.context.supply.vbat / VBAT_BRIDGE_OHMS : 0)
  }

  reset(): void {
    this.gathered.fill(0)
    this.window.cancel()
    this.nextWindow()
  }

  private nextWindow(): void {
    const { gathered, owed } = this
    for (const adc of this.common.adcs) adc.sequencer.wake()
    owed.set(gathered)
    gathered.fill(0)
    if (owed[0] + owed[1] + owed[2] > 0) this.window.after(WINDOW)
    this.update()
  }
}

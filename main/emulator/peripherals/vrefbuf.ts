import { settling } from '../kernel/analog/shape'
import type { Context } from '../kernel/context'
import { type Drive, toGround, toShape, toVdd, toVolts } from '../kernel/drive'
import { Net } from '../kernel/net'
import { Peripheral } from '../kernel/peripheral'
import { field, flag } from '../kernel/register'
import { US } from '../kernel/time'

export interface VrefbufPorts {
  /** False where the package bonds VREF+ to VDDA. */
  readonly hasPin: boolean
  /** False in Stop 2. */
  alive(): boolean
}

/** DS10198 Table 84, with 1.1 µF on the pin. */
const SCALES = [2.048, 2.5]
const DROPOUT_VOLTS = 0.15
const TRIM_STEP = 0.05e-2
const START_UP = 500 * US
const AMPS = 16e-6
/** Within one step of 12 bits when the start-up ends. */
const TAU = START_UP / Math.log(4096)
/** An assumption: each part has its own. */
const FACTORY_TRIM = 32

const VDDA = toVdd()

/** Voltage reference buffer, RM0351 chapter 18. The board is taken to supply VREF+ from VDDA until firmware takes it. */
export class Vrefbuf extends Peripheral<VrefbufPorts> {
  readonly vref = new Net(this.context, 'VREF+')
  private readonly driver = this.vref.driver('VREFBUF')
  private readonly load = this.context.loads.add('VREFBUF', 'T84')
  private readonly startUp = this.timer('start-up', () => this.update())

  readonly csr = this.register(
    'CSR',
    0x00,
    {
      ENVR: flag(0),
      HIZ: flag(1, { reset: 1 }),
      VRS: flag(2),
      VRR: flag(3, { access: 'r', stuck: () => this.whyNotReady }),
    },
    { afterWrite: (_, before) => before !== this.csr.value && this.configure() },
  )
  readonly ccr = this.register('CCR', 0x04, {
    TRIM: field(0, 6, { reset: FACTORY_TRIM, changed: () => this.update() }),
  })

  constructor(context: Context, ports: VrefbufPorts) {
    super(context, 'VREFBUF', ports)
    context.supply.onChange(() => this.update())
    this.update()
  }

  get on(): boolean {
    return this.csr.ENVR && !this.csr.HIZ
  }

  override reset(): void {
    super.reset()
    this.restart()
  }

  /** The chip has entered or left Stop 2. */
  followMode(): void {
    if (this.on) this.restart()
  }

  private get driving(): boolean {
    return this.on && this.ports.alive()
  }

  private get wantedVolts(): number {
    return SCALES[Number(this.csr.VRS)] * (1 + (this.ccr.TRIM - FACTORY_TRIM) * TRIM_STEP)
  }

  private get mostVolts(): number {
    return this.context.supply.vdd - DROPOUT_VOLTS
  }

  private get whyNotReady(): string | undefined {
    if (!this.csr.ENVR) return 'VREFBUF_CSR.ENVR is 0'
    if (this.csr.HIZ) return 'VREFBUF_CSR.HIZ is 1, which holds VREF+ with the buffer off'
    return this.wantedVolts > this.mostVolts ? 'VDDA is too low for the scale in VREFBUF_CSR.VRS' : undefined
  }

  private configure(): void {
    this.restart()
    if (this.csr.HIZ || this.ports.hasPin) return
    this.context.raise('no-vref-pin', 'VREFBUF', (site) => ({
      severity: 'error',
      message:
        `${site.function} clears VREFBUF_CSR.HIZ, but this package bonds VREF+ to VDDA: ` +
        'the buffer fights the supply, and the reference stays at VDDA.',
      fix: 'Leave VREFBUF_CSR at its reset value, or use a package with a VREF+ pin (100 pins or more).',
    }))
  }

  private restart(): void {
    this.startUp.after(this.driving ? START_UP : Infinity)
    this.update()
  }

  private update(): void {
    const { csr } = this
    // In hold mode the flag keeps its last state.
    if (!(csr.ENVR && csr.HIZ)) csr.VRR = this.driving && !this.startUp.pending && !this.whyNotReady
    this.load.set(this.on ? AMPS : 0)
    this.driver.set(this.drive)
  }

  private get drive(): Drive {
    const { csr, vref } = this
    if (!this.ports.hasPin) return VDDA
    if (!csr.ENVR) return csr.HIZ ? VDDA : toGround()
    if (!this.driving) return toVolts(vref.volts)
    const volts = Math.max(0, Math.min(this.wantedVolts, this.mostVolts))
    return toShape(this.startUp.pending ? settling(this.scheduler.instant, vref.volts, volts, TAU) : volts)
  }
}

import { Component } from '../../emulator/kernel/component'
import type { Context } from '../../emulator/kernel/context'
import { type Drive, OPEN, toGround, toVdd } from '../../emulator/kernel/drive'
import type { Driver, Net } from '../../emulator/kernel/net'
import type { PinSignal } from '../../emulator/kernel/signal'
import type { Wave } from '../../emulator/kernel/wave'
import type { LineSettings, SerialPort } from '../../emulator/peripherals/usart/port'
import { CableDecoder, type LineError } from './serial-cable-decoder'
import { BREAK, CableSender, QUEUE_SIZE } from './serial-cable-sender'

/** At rest the cable only pulls, so that anything else wired to the pin wins; it still outweighs a pad's own pull. */
const REST_OHMS = 4700
const ACTIVE_OHMS = 100
const REST = { high: toVdd(REST_OHMS), low: toGround(REST_OHMS) }
const ACTIVE = { high: toVdd(ACTIVE_OHMS), low: toGround(ACTIVE_OHMS) }

/** The least that any setting of the receiver tolerates (RM0351 36.5.5). */
const BAUD_TOLERANCE = 0.018

/** The far end of a serial port, like a USB adapter that is always on the right pins. */
export class SerialCable extends Component {
  readonly counts = this.keep('counts', { fromChip: 0, toChip: 0, errors: 0 })

  private readonly state = this.keep('state', { fixed: null as LineSettings | null })
  private readonly drivers = new Map<string, Driver>()
  private readonly dataListeners: ((byte: number) => void)[] = []
  private readonly errorListeners: ((error: LineError) => void)[] = []
  private readonly drainListeners: (() => void)[] = []
  private readonly settingsListeners: (() => void)[] = []
  /** Derived from the port and `fixed`, so that a character need not work them out. */
  private inForce: LineSettings | null = null
  private txNet: Net | undefined
  private rxPins: readonly string[] = []

  private readonly decoder = new CableDecoder(this.context, `${this.name}.decoder`, {
    settings: () => (this.sender.sending && this.port.input === this.port.output ? null : this.inForce),
    received: (data, error) => this.received(data, error),
  })

  private readonly sender: CableSender = new CableSender(this.context, `${this.name}.sender`, {
    settings: () => (this.heard ? this.inForce : null),
    clearToSend: () => !this.port.usesRts || !this.netOf(this.port.signals.rts)?.level,
    play: (wave) => this.play(wave),
    sent: () => {
      this.counts.toChip++
      this.checkSettings()
    },
    drained: () => this.drainListeners.forEach((listener) => listener()),
  })

  constructor(
    context: Context,
    private readonly port: SerialPort,
    private readonly nets: ReadonlyMap<string, Net>,
  ) {
    super(context, `${port.name} cable`)
    const { tx, rx, rts, cts } = port.signals
    for (const net of this.candidates(tx, rx, cts)) this.drivers.set(net.name, net.driver(this.name))
    for (const net of this.candidates(tx, rx)) {
      net.observe(() => {
        if (net === this.txNet) this.listen()
      })
    }
    for (const net of this.candidates(rts)) net.observe(() => this.sender.proceed())
    for (const signal of [tx, rx, rts, cts]) signal.onRoute(() => this.follow())
    port.onChange(() => this.follow())
    context.world.store.onRestore(() => this.derive())
    this.follow()
  }

  /** The settings in force; null while it follows a port that has none. */
  get settings(): LineSettings | null {
    return this.inForce
  }

  /** The pins on which the chip sends and receives. */
  get pins(): { tx: string | undefined; rx: string | undefined } {
    return { tx: this.txNet?.name, rx: this.rxPins[0] }
  }

  /** How many more bytes `write` would take. */
  get room(): number {
    return QUEUE_SIZE - this.sender.pending
  }

  /** Bytes written and not yet sent in full. */
  get pending(): number {
    return this.sender.pending
  }

  /** Picoseconds until all that the firmware has handed to the port has arrived. A port goes on when its core halts. */
  get backlog(): number {
    return Math.max(this.port.backlog, this.decoder.backlog)
  }

  /** Queues bytes for the chip and returns how many fitted. They wait until a receiver is on and has a pin. */
  write(bytes: Uint8Array): number {
    return this.sender.add(bytes)
  }

  /** Queues a break behind the bytes already written; false if there is no room. */
  sendBreak(): boolean {
    return this.sender.add([BREAK]) > 0
  }

  /** Fixes the settings, or with null follows the firmware's. */
  fix(settings: LineSettings | null): void {
    if (settings && !(settings.baud >= 1 && settings.baud <= 1e8)) {
      throw new RangeError(`${this.port.name}: the baud rate must be from 1 to 100000000, not ${settings.baud}`)
    }
    this.state.fixed = settings
    this.follow()
  }

  /** Each character from the chip, garbled or not, in the middle of its stop bit. A ninth bit is dropped. */
  onData(listener: (byte: number) => void): void {
    this.dataListeners.push(listener)
  }

  onError(listener: (error: LineError) => void): void {
    this.errorListeners.push(listener)
  }

  /** The queue has fallen to half, or to nothing. */
  onDrain(listener: () => void): void {
    this.drainListeners.push(listener)
  }

  /** The settings or the pins may have changed. */
  onSettings(listener: () => void): void {
    this.settingsListeners.push(listener)
  }

  private get heard(): boolean {
    return this.port.receiving && this.port.mode === 'asynchronous' && this.rxPins.length > 0
  }

  private candidates(...signals: PinSignal[]): Net[] {
    const names = new Set(signals.flatMap((signal) => signal.candidates))
    return [...names].flatMap((name) => this.nets.get(name) ?? [])
  }

  private netOf(signal: PinSignal): Net | undefined {
    return this.nets.get(signal.pins[0])
  }

  private derive(): void {
    const { mode, settings, output, input } = this.port
    this.inForce = mode === 'irda' || mode === 'smartcard' ? null : (this.state.fixed ?? settings)
    this.txNet = this.netOf(output)
    this.rxPins = input.pins
  }

  private follow(): void {
    const { sender } = this
    this.derive()
    if (!this.heard) sender.interrupt()
    for (const [pin, driver] of this.drivers) {
      if (!(sender.sending && this.rxPins.includes(pin))) driver.set(this.restOf(pin))
    }
    this.listen()
    sender.proceed()
    for (const listener of this.settingsListeners) listener()
  }

  private restOf(pin: string): Drive {
    const { usesCts, signals } = this.port
    if (this.rxPins.includes(pin)) return this.inForce?.rxInverted ? REST.low : REST.high
    return usesCts && signals.cts.pins.includes(pin) ? REST.low : OPEN
  }

  private listen(): void {
    this.decoder.watch(this.txNet, this.inForce?.txInverted ?? false)
  }

  private play(wave: Wave | null): void {
    const active = this.inForce?.rxInverted ? ACTIVE.high : ACTIVE.low
    for (const pin of this.rxPins) {
      const driver = this.drivers.get(pin)
      if (wave) driver?.play(wave, active, this.restOf(pin))
      else driver?.set(this.restOf(pin))
    }
  }

  private received(data: number | null, error: LineError | null): void {
    this.checkSettings()
    if (error) {
      this.counts.errors++
      for (const listener of this.errorListeners) listener(error)
    }
    if (data === null) return
    this.counts.fromChip++
    for (const listener of this.dataListeners) listener(data & 0xff)
  }

  private checkSettings(): void {
    const { fixed } = this.state
    const actual = fixed && this.port.settings
    if (!fixed || !actual || compatible(fixed, actual)) return
    const { name } = this.port
    this.context.raise('serial-mismatch', name, () => ({
      severity: 'warning',
      message: `${name} runs at ${describeSettings(actual)}, but its cable is fixed at ${describeSettings(fixed)}.`,
      fix: `Check ${name}_BRR against the kernel clock, and the format in ${name}_CR1; or let the cable follow the firmware.`,
    }))
  }
}

function compatible(a: LineSettings, b: LineSettings): boolean {
  return Math.abs(a.baud / b.baud - 1) <= BAUD_TOLERANCE && a.dataBits === b.dataBits && a.parity === b.parity
}

/** As in `115200 8N1`. */
export function describeSettings({ baud, dataBits, parity, stopBits }: LineSettings): string {
  return `${Math.round(baud)} ${dataBits}${parity[0].toUpperCase()}${stopBits}`
}

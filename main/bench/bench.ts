import { PIN_NAME } from '../../preload/names'
import type { PinLevel, PinState, SerialPortName } from '../../preload/protocol'
import type { SourceSetting, WireSetting } from '../../preload/signals'
import { type Board, buildBoard } from '../boards/board'
import { BOARDS } from '../boards/catalog'
import type { DriveLevel, PinDrive } from '../boards/parts/pin-drive'
import { SerialCable } from '../boards/parts/serial-cable'
import type { Stimulus } from '../boards/parts/signal-source'
import { OPEN, toGround } from '../emulator/kernel/drive'
import type { Driver } from '../emulator/kernel/net'
import { Timer } from '../emulator/kernel/scheduler'
import { type Instant, MS, SECOND, US } from '../emulator/kernel/time'
import { World } from '../emulator/kernel/world'
import type { Firmware } from '../firmware/firmware'
import { InputError } from '../input-error'
import { Capture } from '../instruments/capture'
import { earlier, isBefore, plus } from '../instruments/moments'
import { PowerRecord } from '../instruments/power/record'
import { HostCable, OutputBuffer } from './cables'
import type { BenchSetup } from './setup'

/** `advance` looks up after this many cycles of the core, or this many events, whichever comes first. */
const STRIDE_CYCLES = 80_000
const STRIDE_EVENTS = 512
/** A slow core may speed up in mid-stride. */
const LONGEST_STRIDE = 20 * MS
const RESET_PULSE = 100 * US

export interface BenchConfig {
  readonly firmware: Firmware
  readonly setup: BenchSetup
  /** What was read for each source that plays a file, by its pin. */
  readonly stimuli?: Readonly<Record<string, Stimulus | undefined>>
  /** The ports that get a cable. */
  readonly ports: readonly SerialPortName[]
  readonly capBytes?: number
}

function toDriveLevel(level: PinLevel): DriveLevel {
  if (typeof level === 'number') return { volts: level }
  return level === 'z' ? 'z' : level === '1' ? 1 : 0
}

function toPinLevel(level: DriveLevel): PinLevel {
  return typeof level === 'object' ? level.volts : `${level}`
}

/** A powered board with its firmware, cables and capture. It knows nothing of threads or of real time. */
export class Bench {
  readonly world = new World()
  readonly output = new OutputBuffer()
  readonly board: Board
  readonly capture: Capture
  readonly cables = new Map<SerialPortName, HostCable>()
  private powerRecord: PowerRecord | undefined
  private readonly resetButton: Driver
  private readonly resetRelease = new Timer(this.world.scheduler, 'reset button', () => this.resetButton.set(OPEN))

  constructor(readonly config: BenchConfig) {
    const { firmware, setup, stimuli, ports, capBytes } = config
    this.board = buildBoard(this.world, BOARDS[setup.board], {
      variant: setup.chip,
      boot: setup.boot,
      engine: setup.engine,
      print: (bytes) => this.output.add('semihosting', bytes),
    })
    const { chip, context } = this.board
    this.resetButton = chip.nrst.driver('the reset button')
    this.capture = new Capture(this.world.scheduler, capBytes)
    for (const [name, net] of chip.pins) this.capture.record(name, net)
    for (const [name, net] of this.world.nets) {
      if (!net.hidden && !PIN_NAME.test(name)) this.capture.record(name, net, 'nodes')
    }
    for (const [name, port] of chip.serial) {
      if (!ports.includes(name)) continue
      this.cables.set(name, new HostCable(name, new SerialCable(context, port, chip.pins), this.output))
    }
    context.supply.set({ vdd: setup.vdd, temperature: setup.temperature })
    for (const [pin, source] of Object.entries(setup.sources)) this.setSource(pin, source, stimuli?.[pin])
    for (const [pin, wire] of Object.entries(setup.wires)) this.setWire(pin, wire)
    for (const { pin, level, at } of setup.drives) this.driveOf(pin).at(at, toDriveLevel(level))
    chip.program(firmware.segments)
    chip.core.setFunctions(firmware.functions)
    chip.powerOn()
  }

  get now(): Instant {
    return this.world.scheduler.instant
  }

  /** Picoseconds until anything happens unless the host steps in; Infinity when nothing ever will. */
  get quietFor(): number {
    const { scheduler } = this.world
    return this.board.chip.core.awake ? 0 : scheduler.nextDue - scheduler.now
  }

  get pins(): PinState[] {
    return this.board.chip.pads.bonded.map((pad) => ({
      pin: pad.name,
      function: pad.function,
      level: pad.net.floating ? 'z' : pad.net.level ? '1' : '0',
      volts: pad.net.floating ? null : pad.net.volts,
      driven: toPinLevel(this.driveOf(pad.name).level),
    }))
  }

  /** Runs to `limit` or to a halt, in short strides, for as long as `goOn` says so after each. */
  advance(limit: Instant, goOn: () => boolean = () => true): void {
    const { world } = this
    while (!world.halt && isBefore(this.now, limit)) {
      const quiet = this.quietFor
      world.runUntil(quiet === Infinity ? limit : earlier(limit, plus(this.now, quiet + this.stride)), STRIDE_EVENTS)
      if (world.halt) this.finishSending()
      if (!goOn()) return
    }
  }

  /** The record of the supply current, which begins at the first call: a run that nobody watches stores none. */
  recordPower(): PowerRecord {
    if (this.powerRecord) return this.powerRecord
    const { current, power } = this.board.chip
    const { supply } = this.board.context
    const record = new PowerRecord(this.capture, this.world.scheduler, current.draw, supply.vdd)
    const note = (): void => record.noteDraw(current.draw, supply.vdd)
    current.changed.on(note)
    supply.onChange(note)
    power.waking.on((source) => record.noteWakeUp(source))
    return (this.powerRecord = record)
  }

  drive(pin: string, level: PinLevel): void {
    this.driveOf(pin).set(toDriveLevel(level))
  }

  setSource(pin: string, source: SourceSetting | null, stimulus?: Stimulus): void {
    if (source) this.driveOf(pin).play(source, stimulus)
    else this.drive(pin, 'z')
  }

  setWire(pin: string, wire: WireSetting | null): void {
    this.partOn(this.board.wires, pin).set(wire)
  }

  press(name: string, down: boolean): void {
    const button = this.board.buttons.get(name)
    if (!button) throw new InputError(name, `${this.board.description.name} has no such button`)
    button.set(down)
  }

  reset(): void {
    this.world.halt = null
    this.resetButton.set(toGround())
    this.resetRelease.after(RESET_PULSE)
  }

  cable(port: SerialPortName): HostCable {
    const cable = this.cables.get(port)
    if (!cable) throw new Error(`${port} has no cable`)
    return cable
  }

  /** A sleeping core may wake at any speed. */
  private get stride(): number {
    const { core, sysclk } = this.board.chip
    return core.awake ? Math.min(Math.ceil((STRIDE_CYCLES * SECOND) / sysclk.hertz), LONGEST_STRIDE) : MS
  }

  private driveOf(pin: string): PinDrive {
    return this.partOn(this.board.drives, pin)
  }

  private partOn<Part>(parts: ReadonlyMap<string, Part>, pin: string): Part {
    const part = parts.get(pin)
    if (!part) throw new InputError(pin, `${this.board.description.name} has no such pin`)
    return part
  }

  /** A port goes on when its core halts, so the last characters that the firmware handed over still arrive. */
  private finishSending(): void {
    const { scheduler } = this.world
    const backlog = Math.max(0, ...[...this.cables.values()].map(({ cable }) => cable.backlog))
    if (backlog > 0) scheduler.advanceTo(scheduler.now + Math.ceil(Math.min(backlog, SECOND)))
  }
}

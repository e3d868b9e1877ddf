import type { SerialPortName, TerminalName } from '../../preload/names'
import type { SerialCable } from '../boards/parts/serial-cable'
import { Timer } from '../emulator/kernel/scheduler'
import { MS, SECOND } from '../emulator/kernel/time'

/** A stretch of output from one terminal. */
export interface Output {
  readonly terminal: TerminalName
  readonly bytes: Uint8Array
}

/** Gathers all output in the order in which it came. */
export class OutputBuffer {
  length = 0
  private bytes = new Uint8Array(4096)
  private marks: { terminal: TerminalName; from: number }[] = []

  addByte(terminal: TerminalName, byte: number): void {
    const at = this.reserve(terminal, 1)
    this.bytes[at] = byte
  }

  add(terminal: TerminalName, bytes: Uint8Array): void {
    const at = this.reserve(terminal, bytes.length)
    this.bytes.set(bytes, at)
  }

  take(): Output[] {
    const { marks, length } = this
    this.marks = []
    this.length = 0
    return marks.map(({ terminal, from }, i) => ({
      terminal,
      bytes: this.bytes.slice(from, marks[i + 1]?.from ?? length),
    }))
  }

  private reserve(terminal: TerminalName, count: number): number {
    const from = this.length
    if (this.marks.at(-1)?.terminal !== terminal) this.marks.push({ terminal, from })
    this.length += count
    if (this.length > this.bytes.length) {
      const grown = new Uint8Array(2 * this.length)
      grown.set(this.bytes)
      this.bytes = grown
    }
    return from
  }
}

/** Enough that an unpaced run is refilled before the line falls idle. */
const MOST_WAITING_BYTES = 64 * 1024
/** A greeting is over after three characters' time and a millisecond of silence, or after this many bytes. */
const LONGEST_GREETING = 4096
const SILENT_BITS = 30

/**
 * A serial cable with the host's bytes that it has no room for yet. Like a person at a terminal it lets the firmware
 * finish its greeting first: piped input is there from time 0, and would overrun a receiver that is not yet polled.
 */
export class HostCable {
  private waiting: Uint8Array[] = []
  private senders: (() => void)[] = []
  private greeted = false
  private readonly silence: Timer

  constructor(
    readonly port: SerialPortName,
    readonly cable: SerialCable,
    output: OutputBuffer,
  ) {
    this.silence = new Timer(cable.context.world.scheduler, `${port} greeting`, () => {
      this.greeted = true
      this.refill()
    })
    cable.onData((byte) => {
      output.addByte(port, byte)
      if (cable.counts.fromChip < LONGEST_GREETING) this.awaitSilence()
    })
    cable.onSettings(() => {
      if (!this.silence.pending) this.awaitSilence()
    })
    cable.onDrain(() => this.refill())
  }

  /** Takes everything, and resolves when the sender may send more. */
  send(bytes: Uint8Array): Promise<void> {
    return new Promise((resolve) => {
      this.waiting.push(bytes)
      this.senders.push(resolve)
      this.refill()
    })
  }

  /** Takes what there is room for, and returns how much that was. */
  offer(bytes: Uint8Array): number {
    const taken = bytes.subarray(0, Math.max(0, MOST_WAITING_BYTES - this.waitingBytes))
    if (taken.length > 0) this.waiting.push(taken)
    this.refill()
    return taken.length
  }

  private get waitingBytes(): number {
    return this.waiting.reduce((sum, bytes) => sum + bytes.length, 0)
  }

  private awaitSilence(): void {
    const { settings } = this.cable
    if (settings && !this.greeted) this.silence.after(MS + (SILENT_BITS * SECOND) / settings.baud)
  }

  private refill(): void {
    // Off the list before it is written, since writing can drain the cable and so come back here.
    for (let bytes; this.greeted && this.cable.room > 0 && (bytes = this.waiting.shift());) {
      const { room } = this.cable
      if (bytes.length > room) this.waiting.unshift(bytes.subarray(room))
      this.cable.write(bytes.subarray(0, room))
    }
    if (this.waitingBytes <= MOST_WAITING_BYTES) for (const resolve of this.senders.splice(0)) resolve()
  }
}

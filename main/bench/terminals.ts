import { type Replies, type SerialPortName, type TerminalName, TERMINALS } from '../../preload/protocol'
import { Bridges, type Connection } from '../bridges/bridges'
import { OutputFiles } from '../bridges/output-files'
import { Backlog } from './backlog'
import type { Output } from './cables'

function perTerminal<T>(make: (name: TerminalName) => T): Record<TerminalName, T> {
  return Object.fromEntries(TERMINALS.map((name) => [name, make(name)])) as Record<TerminalName, T>
}

/** The host's side of a window's terminals: their backlogs and bridges, which outlive each firmware. */
export class Terminals {
  readonly bridges: Bridges
  private readonly files: OutputFiles
  private readonly backlogs = perTerminal(() => new Backlog())

  constructor(firmware: string | null, receive: (port: SerialPortName, bytes: Uint8Array) => Promise<void>) {
    this.files = new OutputFiles(firmware)
    this.bridges = new Bridges(this.files, receive)
  }

  get ends(): Record<TerminalName, number> {
    return perTerminal((name) => this.backlogs[name].end)
  }

  async connect(connections: readonly Connection[]): Promise<void> {
    for (const connection of connections) await this.bridges.open(connection)
  }

  /** The bench goes ahead: files are emptied and the host's bytes let in. */
  async start(): Promise<void> {
    this.files.commit()
    await this.bridges.start()
  }

  write({ terminal, bytes }: Output): Promise<void> | undefined {
    this.backlogs[terminal].add(bytes)
    return terminal === 'semihosting' ? undefined : this.bridges.get(terminal)?.write(bytes)
  }

  read(terminal: TerminalName, wanted: number): Replies['terminalRead'] {
    const backlog = this.backlogs[terminal]
    const { from, bytes } = backlog.read(wanted)
    return { from, next: from + bytes.length, end: backlog.end, data: Buffer.from(bytes).toString('base64') }
  }

  async close(): Promise<void> {
    await this.bridges.close()
    this.files.close()
  }
}

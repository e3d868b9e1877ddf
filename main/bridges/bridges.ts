import type { BridgeState, SerialPortName } from '../../preload/protocol'
import { InputError } from '../input-error'
import type { Bridge, End } from './bridge'
import { fileBridge } from './file'
import type { OutputFiles } from './output-files'
import { StdioBridge } from './stdio'

/** One `--serial`. `subject` is the option as typed, for messages. */
export interface Connection {
  readonly port: SerialPortName
  readonly end: End
  readonly subject: string
}

/** The bridges of one bench, at most one for each port. They live on the main thread. */
export class Bridges {
  private readonly byPort = new Map<SerialPortName, Bridge>()

  constructor(
    private readonly files: OutputFiles,
    private readonly receive: (port: SerialPortName, bytes: Uint8Array) => Promise<void>,
  ) {}

  get states(): BridgeState[] {
    return [...this.byPort].map(([port, { kind, address }]) => ({ port, kind, address }))
  }

  get(port: SerialPortName): Bridge | undefined {
    return this.byPort.get(port)
  }

  async open({ port, end, subject }: Connection): Promise<BridgeState> {
    const bridge = await this.create(end, subject)
    const taken = this.byPort.get(port)
    if (taken) {
      await bridge.close()
      throw new InputError(subject, `${port} is already connected to ${taken.address}`)
    }
    this.byPort.set(port, bridge)
    return { port, kind: bridge.kind, address: bridge.address }
  }

  /** Lets the host's bytes in. */
  async start(ports = [...this.byPort.keys()]): Promise<void> {
    await Promise.all(ports.map((port) => this.byPort.get(port)?.start((bytes) => this.receive(port, bytes))))
  }

  async close(ports = [...this.byPort.keys()]): Promise<void> {
    const closing = ports.map((port) => this.byPort.get(port))
    for (const port of ports) this.byPort.delete(port)
    await Promise.all(closing.map((bridge) => bridge?.close()))
  }

  private async create(end: End, subject: string): Promise<Bridge> {
    switch (end.kind) {
      case 'stdio':
        return new StdioBridge(!this.states.some(({ kind }) => kind === 'stdio'))
      case 'file':
        return fileBridge(this.files.claim(subject, end.path))
      case 'tcp':
        return (await import('./tcp')).TcpBridge.open(subject, end.host, end.port)
      case 'pty':
        if (process.platform === 'win32') throw new InputError(subject, 'Windows has no ptys; use tcp:N')
        return new (await import('./pty')).PtyBridge(subject, end.link)
    }
  }
}

import type { BridgeState } from '../../preload/protocol'

/** The host's end of a serial cable, as `--serial` names it. Paths are absolute. */
export type End =
  | { readonly kind: 'stdio' }
  | { readonly kind: 'file'; readonly path: string }
  | { readonly kind: 'pty'; readonly link?: string }
  | { readonly kind: 'tcp'; readonly host: string; readonly port: number }

/** Takes bytes for the firmware, and resolves when it has room for more. */
export type Receiver = (bytes: Uint8Array) => Promise<void>

/** Carries the bytes of one port to and from the host. It outlives resets and reloads of the firmware. */
export interface Bridge {
  readonly kind: BridgeState['kind']
  readonly address: string
  /** Bytes of the firmware's that no client took. */
  readonly dropped: number
  /** Begins to pass the host's bytes on. Resolves when the firmware may start. */
  start(receive: Receiver): Promise<void>
  /** Resolves when it has room for more; until then the bench holds virtual time. */
  write(bytes: Uint8Array): Promise<void>
  /** Delivers what it still can, and gives back what it took from the system. */
  close(): Promise<void>
}

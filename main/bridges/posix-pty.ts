import { closeSync, constants, openSync } from 'node:fs'
import { getSystemErrorMap } from 'node:util'
import koffi from 'koffi'

const libc = koffi.load(process.platform === 'darwin' ? 'libSystem.B.dylib' : 'libc.so.6')
const posixOpenpt = libc.func('int posix_openpt(int flags)')
const grantpt = libc.func('int grantpt(int fd)')
const unlockpt = libc.func('int unlockpt(int fd)')
const ptsname = libc.func('const char *ptsname(int fd)')
const tcgetattr = libc.func('int tcgetattr(int fd, void *termios)')
const tcsetattr = libc.func('int tcsetattr(int fd, int when, void *termios)')
const cfmakeraw = libc.func('void cfmakeraw(void *termios)')
const poll = libc.func('int poll(void *fds, unsigned long count, int timeout)')
const dup = libc.func('int dup(int fd)')

const FLAGS = constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK
const TCSANOW = 0
const POLLIN = 0x01
const POLLHUP = 0x10
/** More than any system's `struct termios`, which only libc looks into. */
const TERMIOS_BYTES = 256

function checked(result: number): number {
  if (result < 0) throw new Error(getSystemErrorMap().get(-koffi.errno())?.[1])
  return result
}

function pollNow(fd: number): number {
  const pollfd = new Int32Array([fd, POLLIN])
  poll(pollfd, 1, 0)
  return pollfd[1] >>> 16
}

/** The master of a pseudo-terminal, which does not block. */
export class PtyMaster {
  readonly fd = checked(posixOpenpt(FLAGS))
  /** The slave's device, which clients open. */
  readonly device: string

  constructor() {
    checked(grantpt(this.fd))
    checked(unlockpt(this.fd))
    this.device = ptsname(this.fd)
    // Until the slave has been closed once, the master cannot tell that nobody has it open.
    const slave = openSync(this.device, FLAGS)
    this.makeRaw()
    closeSync(slave)
  }

  /** True while a client has the slave open, or one that came and went has left bytes behind. */
  get inUse(): boolean {
    return (pollNow(this.fd) & (POLLIN | POLLHUP)) !== POLLHUP
  }

  /** Whether the client has yet to read some of what was written. */
  get unread(): boolean {
    let slave
    try {
      slave = openSync(this.device, FLAGS)
    } catch {
      // The client holds it exclusively, so there is no telling.
      return true
    }
    const waiting = (pollNow(slave) & POLLIN) !== 0
    closeSync(slave)
    return waiting
  }

  /** No echo and no translation. The speed stays. */
  makeRaw(): void {
    const termios = new Uint8Array(TERMIOS_BYTES)
    if (tcgetattr(this.fd, termios) < 0) return
    cfmakeraw(termios)
    tcsetattr(this.fd, TCSANOW, termios)
  }

  duplicate(): number {
    return checked(dup(this.fd))
  }
}

const PAGE = 0x10000
const SIZE = 48 * PAGE

/** One chip's memories and core state, in a WebAssembly memory so that compiled code reaches them inline. */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: SIZE / PAGE, maximum: SIZE / PAGE })
  readonly bytes = new Uint8Array(this.memory.buffer)
  readonly words = new Int32Array(this.memory.buffer)
  readonly view = new DataView(this.memory.buffer)
  /** The first page is the core's, at fixed offsets. */
  private used = PAGE

  /** Returns the offset of `size` zeroed bytes. */
  allocate(size: number): number {
    const offset = this.used
    this.used += (size + 63) & ~63
    if (this.used > SIZE) throw new Error('The heap of the chip is full')
    return offset
  }

  /** Little-endian and zero-extended; a word comes back signed. */
  load(offset: number, size: number): number {
    if (size === 4) return this.view.getInt32(offset, true)
    return size === 1 ? this.bytes[offset] : this.view.getUint16(offset, true)
  }

  store(offset: number, value: number, size: number): void {
    if (size === 4) this.view.setInt32(offset, value, true)
    else if (size === 1) this.bytes[offset] = value
    else this.view.setUint16(offset, value, true)
  }
}

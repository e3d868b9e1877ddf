type Key = string | number | boolean | undefined

/** A step on the way to a remembered value. */
export class MemoNode<T> {
  value: T | undefined
  private children: Map<Key, MemoNode<T>> | undefined
  /** Most keys are the same as last time, and comparing is cheaper than hashing. */
  private lastKey: Key
  private last: MemoNode<T> | undefined

  at(key: Key): MemoNode<T> {
    if (this.last && key === this.lastKey) return this.last
    if (this.last) (this.children ??= new Map()).set(this.lastKey, this.last)
    this.lastKey = key
    return (this.last = this.children?.get(key) ?? new MemoNode<T>())
  }
}

/** Remembers values by a sequence of keys, with no string built to look one up. It starts afresh when full. */
export class Memo<T> {
  root = new MemoNode<T>()
  private size = 0

  constructor(private readonly capacity: number) {}

  remember(node: MemoNode<T>, value: T): T {
    if (++this.size > this.capacity) {
      this.root = new MemoNode<T>()
      this.size = 0
    }
    return (node.value = value)
  }
}
